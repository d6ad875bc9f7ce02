export const COLUMNS = { todo: "To do", doing: "In progress", done: "Done" };
export type Column = keyof typeof COLUMNS;
export const ORDER = Object.keys(COLUMNS) as Column[];

export interface Card {
  /** Made on the client, and never changed. */
  id: string;
  /** Given by the server, so a new card has none yet. */
  number?: number;
  column: Column;
  title: string;
  label: "feature" | "bug" | "docs";
}

/** A card, and the id of the card that it goes in front of. With none it goes last. */
export type Placed<T> = T & { before?: string };

export enum Events {
  Create = "Create",
  Rename = "Rename",
  Move = "Move",
  Delete = "Delete",
  Search = "Search",
  TypeNew = "TypeNew",
  Edit = "Edit",
  ForgetDeleted = "ForgetDeleted",
}

/** The actions that go to the server. */
export const WRITES = [Events.Create, Events.Rename, Events.Move, Events.Delete];

export type Page = {
  Model: object;
  Props: {
    /** The name of the project. */
    heading: string;
  };
};

export type Board = {
  Model: {
    query: string;
    /** What is typed in each column's field for a new card. */
    typed: Record<Column, string>;
    editing: { id: string; title: string } | null;
    /** The last card that was deleted, for as long as that can be undone. */
    deleted: Placed<Card> | null;
  };
  Actions:
    | [Events.Create, Placed<Card>]
    | [Events.Rename, Pick<Card, "id" | "title">]
    | [Events.Move, Placed<Pick<Card, "id" | "title" | "column">>]
    | [Events.Delete, Placed<Card>]
    | [Events.Search, string]
    | [Events.TypeNew, { column: Column; text: string }]
    | [Events.Edit, Board["Model"]["editing"]]
    | [Events.ForgetDeleted];
};

export const model: Board["Model"] = {
  query: "",
  typed: { todo: "", doing: "", done: "" },
  editing: null,
  deleted: null,
};
