// What the server sends. Places are in metres, with y upwards.

type Point = { x: number; y: number };
/** A place, with the node or pipe that it has snapped to. */
type Spot = Point & { node?: string; pipe?: string };
/** The table and the name of an element, or the key of a top-level table. */
type Target = string[];
type Way = (string | number)[];

type Part = { table: string; name: string; note: string };
type Link = Part & { from: string; to: string; via: Point[]; closed: boolean };
type Item = Part & { node: string };
type Scene = { nodes: (Point & { name: string })[]; links: Link[]; items: Item[] };

type Finding = {
  severity: "error" | "warning" | "info" | "need";
  subject: string;
  message: string;
  target: Target | null;
  line?: number | null;
};

type Live = {
  status: "ok" | "fails" | "errors" | "unfinished" | "to-size" | "no-network";
  verdict: string;
  findings: Finding[];
  failing: Target[];
  unit: string;
  pressures: Record<string, { value: number; text: string }>;
};

type State = {
  revision: number;
  version: number;
  file: string;
  name: string;
  unsaved: boolean;
  isNew: boolean;
  canUndo: boolean;
  canRedo: boolean;
  conflict: boolean;
  leftOver: boolean;
  readable: boolean;
  tables: string[];
  scenarios: string[];
  scene: Scene;
  loose: { node: string; near: boolean; message: string }[];
  plan: (Point & { file: string; key: string; width: number; scaled: boolean }) | null;
  live: Live;
};

type StudyOption = { name: string; help: string; type: string; multiple: boolean };
type Study = { name: string; help: string; options: StudyOption[]; tables: string[] };

type Setup = {
  studies: Study[];
  downloads: string[];
  examples: Record<string, string>;
  elements: string[];
  settings: string[];
  sections: string[];
  plans: string[];
  logs: string[];
  maxUpload: number;
  faults: string[];
};

type Offer = { summary: string; change: object };
type Run = {
  study: string;
  key: string;
  version: number;
  ok: boolean;
  verdict: string;
  warnings: string[];
  offers: Offer[];
};

type Problem = { file: string; place: string; message: string };

type Field = {
  type: "text" | "choice" | "model" | "table" | "list";
  way: Way;
  place: string;
  help: string;
  given: boolean;
  problem: string;
  required?: boolean;
  usual?: boolean;
  inherited?: string;
  text?: string;
  takes?: string[];
  options?: string[];
  example?: string;
  family?: string;
  fields?: Field[];
  items?: Field[];
};

type Entry = { way: Way; text?: string; takes?: string[]; value?: unknown };

type LogChannel = { columns: string[]; unit?: string } & Record<string, unknown>;
type LogKeys = { file: string; date_order?: string; channel?: LogChannel[] };
type LogReading = {
  summary: string;
  channels: { title: string; unit: string | null; lowest: number | null; highest: number | null }[];
  findings: string[];
  table: string;
  keys: LogKeys;
};
