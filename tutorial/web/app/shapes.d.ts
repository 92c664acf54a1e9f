// What the server sends and takes. docs/cli.md describes the results of the commands.

export interface Job {
  command: "run" | "type" | "explain" | "translate" | "reduce" | "check";
  /** For `check`, the assignment. */
  language: string;
  source: string;
  input?: string;
  /** A flag has an empty value. */
  options?: [string, string][];
  /** What an analysis is given: its language, and its text. */
  program?: [string, string] | null;
}

export interface Span {
  start: number;
  end: number;
}

export interface Position {
  line: number;
  column: number;
}

export interface Problem {
  kind: string;
  message: string;
  labels: (Position & { file: string; text: string; end: Position })[];
  notes: string[];
  help: string | null;
}

export interface Judgement {
  id: number;
  judgement: string;
  status: "derived" | "unfinished" | "no-rule" | "stopped";
  rule: string | null;
  premises: number[];
  folded: number;
  skipped: number;
  number?: number;
  span?: Span;
}

export interface Derivation {
  steps: Judgement[];
  legend: { name: string; value: string }[];
}

export interface State {
  after: number;
  term: string | null;
  redex: Span | null;
  rule?: string;
  parts?: Record<string, string>;
}

export interface Binding {
  variable: string;
  type: string;
}

export interface Inference {
  equations: { number: number; left: string; right: string; rule: string; span: Span }[];
  steps: {
    equation: number;
    left: string;
    right: string;
    action: string;
    substitution: Binding[];
  }[];
  complete: boolean;
}

export interface Edge {
  name: string | null;
  to: number;
}

export interface Cell {
  location: number;
  value: string;
  edges: Edge[];
  step: number | null;
}

export interface Collection {
  number: number;
  at: string;
  environment: Edge[];
  pending: Edge[];
  cells: Cell[];
  used: number;
  freed: number;
}

/** The keys of all commands' results. Each has some of them. */
export interface Result {
  error?: Problem | null;
  output?: string;
  value?: string | null;
  type?: string | null;
  declarations?: string[];
  results?: { line: string }[];
  derivation?: Derivation;
  judgements?: number;
  reduction?: State[];
  states?: State[];
  steps?: number | null;
  inference?: Inference;
  tables?: { title: string; header: string[]; rows: (string[] | string)[] }[];
  heap?: { count: number; collections: Collection[] };
  iterations?: {
    title: string;
    rounds: { number: number; phase: string; changes: [string, string][] }[];
  }[];
}

export interface Reply {
  status: number;
  output: string;
  errors: string;
}

export interface Exercise {
  id: string;
  title: string;
  form: "predict" | "program" | "interpreter";
  html: string;
  language: string;
  /** The program whose result is to be predicted. */
  shown: Job | null;
  starter: string;
  hints: string[];
}

export type Block =
  | { kind: "prose"; html: string }
  | { kind: "example"; job: Job }
  | ({ kind: "exercise" } & Exercise);

export interface Lesson {
  id: string;
  title: string;
  blocks: Block[];
}

export interface Course {
  lessons: Lesson[];
  done: string[];
  languages: { name: string; summary: string; sample: string }[];
  assignments: { id: string; title: string }[];
}
