// What the extension and its panel's page say to one another.

export type ToPage =
  | { kind: "report"; html: string; style: string }
  | { kind: "trace"; html: string }
  | { kind: "no-trace"; reason: string };

export type FromPage =
  | { kind: "ready" }
  | { kind: "input"; text: string }
  | { kind: "reveal"; line: number; character: number };
