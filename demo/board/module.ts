export const COLUMNS = { todo: "To do", doing: "In progress", done: "Done" };
export type Column = keyof typeof COLUMNS;
export const ORDER = Object.keys(COLUMNS) as Column[];

export const LABELS = { feature: "primary", bug: "danger", docs: "neutral" };
export type Label = keyof typeof LABELS;

export interface Card {
  id: number;
  column: Column;
  title: string;
  label: Label;
  /** Cards stand in the order of these. */
  rank: number;
  /** The server raises it with each change. */
  revision?: number;
}

export interface Remark {
  id: number;
  cardId: number;
  author: string;
  text: string;
}

export enum Events {
  Comment = "Comment",
  Filter = "Filter",
  Open = "Open",
  TypeRemark = "TypeRemark",
  Create = "Create",
  Rename = "Rename",
  Move = "Move",
  Delete = "Delete",
  Search = "Search",
  TypeNew = "TypeNew",
  Edit = "Edit",
  Deleted = "Deleted",
}

/** The actions that go to the server. */
export const WRITES = [Events.Create, Events.Rename, Events.Move, Events.Delete, Events.Comment];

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
    label: Label | "";
    /** The card in the detail pane, and what is typed there. */
    open: number | null;
    remark: string;
    /** What is typed in each column's field for a new card. */
    typed: Record<Column, string>;
    editing: { id: number; title: string } | null;
    /** The last card that was deleted, for as long as that can be undone. */
    deleted: Card | null;
  };
  Actions:
    | [Events.Create, Omit<Card, "id">]
    | [Events.Rename, Pick<Card, "id" | "title">]
    | [Events.Move, Pick<Card, "id" | "title" | "column" | "rank">]
    | [Events.Delete, Pick<Card, "id" | "title">]
    | [Events.Comment, Pick<Remark, "cardId" | "text">]
    | [Events.Filter, Label | ""]
    | [Events.Open, number | null]
    | [Events.TypeRemark, string]
    | [Events.Search, string]
    | [Events.TypeNew, { column: Column; text: string }]
    | [Events.Edit, Board["Model"]["editing"]]
    | [Events.Deleted, Card | null];
};

export const model: Board["Model"] = {
  query: "",
  label: "",
  open: null,
  remark: "",
  typed: { todo: "", doing: "", done: "" },
  editing: null,
  deleted: null,
};
