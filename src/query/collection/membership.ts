/**
 * Decides whether a row is in a list. The server's word stands, unless this page knows better.
 *
 * Say the user closes issue 7 while the list of open issues is loading. The response still has
 * issue 7, so `isListed` is true. But the edit is newer than the response and has changed what
 * `where` says, so the row has `"moved"`, and it is out. In the list of closed issues the same row
 * has moved, `belongs` and the list `grows`, so it is in, although no response has had it there.
 *
 * The same rule gives the confirmed list from a response, and the list on screen from the confirmed
 * one. The first row that applies decides:
 *
 * | Removed | May be a duplicate | Since the data | Result                                          |
 * | ------- | ------------------ | -------------- | ----------------------------------------------- |
 * | yes     |                    |                | out                                             |
 * | no      | yes                |                | held back                                       |
 * | no      | no                 | moved          | in if it belongs, and is here or the list grows |
 * | no      | no                 | written        | in if it was, or if listed and `where` agrees   |
 * | no      | no                 | unchanged      | in if it is listed                              |
 */
export type Membership = "in" | "out" | "held back";

export interface MembershipFacts {
  /** Whether the data at hand has the row. */
  readonly isListed: boolean;
  /** Whether the list had the row before that data came. */
  readonly wasListed?: boolean;
  readonly isRemoved?: boolean;
  /** Whether it may be the server's copy of a row that this page is still creating. */
  readonly mayBeDuplicate?: boolean;
  /**
   * What has happened to the row that the data may not know of. `"moved"`: the result of `where` has
   * changed. `"written"`: a write overlapped the load, and only the server knows if that moves the row.
   */
  readonly since?: "moved" | "written" | "unchanged";
  /** What `where` says of the row as this page knows it. With no `where`, every row belongs. */
  readonly belongs?: boolean;
}

export interface ListFacts {
  readonly hasWhere: boolean;
  /** Whether the list takes in rows that no response has had there. */
  readonly grows: boolean;
}

export function membershipOf(row: MembershipFacts, list: ListFacts): Membership {
  if (row.isRemoved) return "out";
  if (row.mayBeDuplicate) return "held back";
  switch (row.since) {
    case "moved":
      return row.belongs && (row.isListed || row.wasListed || list.grows) ? "in" : "out";
    case "written":
      return row.wasListed || (row.isListed && list.hasWhere && row.belongs) ? "in" : "out";
    default:
      return row.isListed ? "in" : "out";
  }
}
