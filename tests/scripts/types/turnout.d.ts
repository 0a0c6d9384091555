// The namespace `turnout`: base.js, and the pages that hang their own on it.

type Pair = [number, number];
type Tone = "" | "good" | "bad";
type Child = Node | string | number | false | null | undefined;

/** What a button calls, given its data attributes. */
type Command = (data?: Record<string, string | null | undefined>) => unknown;

type Listeners<Target> = {
  [Name in keyof HTMLElementEventMap as `on${Name}`]?: (event: On<HTMLElementEventMap[Name], Target>) => unknown;
};

/** The names between a message's braces. */
type Placeholders<Message> = Message extends `${string}{${infer Name}}${infer Rest}` ? Name | Placeholders<Rest> : never;
type Fields<Names extends string> = [Names] extends [never] ? [] : [fields: Record<Names, string | number>];

/** From dashboard/components/preamble.py. */
interface Server {
  locale: string;
  messages: Record<string, string[]>;
  plural(n: number): number;
  prefix: string;
  font: string;
  /** Places on the load scale. */
  levels: { roomy: number; overloaded: number; noLimit: number };
  /** Seconds by which a scenario is known before it begins, unless it says otherwise. */
  defaultNotice: number;
  stationSuffix: string;
}

interface Turnout {
  server: Server;
  desk: Desk;
  training: Training;
  risk: RiskLayers;

  setProps(id: string, props: object): void;
  /** A DOM element. Children are nodes or text, never HTML, so names from the data stay text. */
  element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag,
    attributes?: Listeners<HTMLElementTagNameMap[Tag]> & { style?: Record<string, string>; [name: string]: any },
    ...children: Child[]
  ): HTMLElementTagNameMap[Tag];
  /** One of assets/icons. */
  icon(name: string): HTMLElement;

  /** The address of one of the app's paths, which may be served under a prefix. */
  address(path: `/${string}`): string;
  /** The path of the open page, such as "/" or "/training". */
  page(): string;

  /** A whole sentence with named placeholders, in the reader's language, as in engine/i18n.py. */
  tr<Message extends string>(message: Message, ...fields: Fields<Placeholders<Message>>): string;
  /** The same for a sentence whose form depends on the number `{n}`. */
  trn<One extends string, Many extends string>(singular: One, plural: Many, n: number, ...fields: Fields<Exclude<Placeholders<One | Many>, "n">>): string;
  /** Rounded to a whole one. */
  number(value: number): string;
  /** A load as a share of the seats; or a share alone. */
  percent(load: number, seats?: number): string;
  /** A day, given as YYYY-MM-DD, in the words of the reader. */
  date(day: string, style: Intl.DateTimeFormatOptions): string;
  /** Without case, accents, spaces and punctuation, for comparing names with what is typed. */
  fold(text: string): string;
  /** The folded ways in which a name may be typed. */
  spellings(name: string): string[];
  /** "Frankfurt" for "Frankfurt(Main)Hbf". */
  shortStation(name: string): string;
}

declare var turnout: Turnout;

interface RiskFeature {
  properties: { colour?: string; width?: number; name?: string; lines?: string[] };
}

interface RiskLayers {
  style(feature: RiskFeature): L.PathOptions;
  pointToLayer(feature: RiskFeature, place: L.LatLng): L.Layer;
  onEachFeature(feature: RiskFeature, layer: L.Layer): void;
}

interface Result {
  key: string;
  title: string;
  best: number;
  last: number;
  tries: number;
  seconds: number;
  hinted: boolean;
}

interface Attempt {
  id: string;
  choices: number[];
  seconds: number;
  submitted?: boolean;
  recorded?: boolean;
  hinted?: boolean;
}

interface Progress {
  format: number;
  timer: boolean;
  results: Result[];
  attempts: Attempt[];
}

interface ProgressStore {
  read(): Progress;
  change(edit: (progress: Progress) => unknown): void;
  result(key: string): Result | undefined;
  attempt(id: string): Attempt;
  keep(attempt: Attempt): void;
  record(key: string, title: string, score: number, attempt: Attempt): void;
  exported(): string;
  merge(text: string): number;
}

interface TrainingConfig {
  visit: string;
  dataset: string | null;
  largest_file: number;
}

interface Training {
  progress: ProgressStore;
  commands: Record<string, Command>;
  config?: TrainingConfig;
  say?(text: string, tone: Tone): void;
  go?(fields: Record<string, string>): void;
  paint?(): void;
}
