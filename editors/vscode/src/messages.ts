// What the extension and its panel's page say to one another.
import type { Method, Place, Range } from "../../panel/host";

export type ToPage =
  | { kind: "open" }
  | { kind: "update" }
  | { kind: "answer"; id: number; result: unknown }
  | { kind: "failure"; id: number; reason: string };

export type FromPage =
  | { kind: "request"; id: number; method: Method; parameters: object }
  | { kind: "reveal"; place: Place }
  | { kind: "highlight"; range: Range | null; shouldScroll: boolean }
  | { kind: "copy"; text: string };
