/** The rows as Django gives them. A decimal is a text. */

export const STATUSES = { draft: "Draft", sent: "Sent", paid: "Paid" };
export type Status = keyof typeof STATUSES;

export interface Customer {
  id: number;
  name: string;
  email: string;
  updated_at: string;
}

export interface Tag {
  id: number;
  name: string;
}

export interface Line {
  id: number;
  invoice: number;
  position: number;
  description: string;
  quantity: number;
  unit_price: string;
  amount: string;
  updated_at: string;
}

export interface Invoice {
  id: number;
  customer: number;
  customer_name: string;
  title: string;
  status: Status;
  notes: string;
  due_date: string | null;
  tags: number[];
  attachment: string | File | null;
  lines: Line[];
  total: string;
  times_sent: number;
  sent_at: string | null;
  updated_at: string;
}
