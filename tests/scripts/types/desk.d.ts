// `turnout.desk`, and what dashboard/pages/desk sends it. Times are seconds of the timetable's day.

/** From `run_records`. Times are given for each call; load and seats for each section. */
interface Run {
  key: string;
  trip: string;
  date: string;
  shift: number;
  label: string;
  category: string;
  listed: boolean;
  stations: number[];
  arrival: number[];
  departure: number[];
  load: number[];
  seats: (number | null)[];
  planned?: number[];
  limits?: number[];
  late_in?: number[];
  late_out?: number[];
  cancelled?: number[];
  no_boarding?: number[];
  searchText?: string;
  // From train_records.py, for a run that is part of a larger train.
  name?: string;
  leader?: string;
  coupled?: Record<number, [key: string, section: number][]>;
  pieces?: string[];
  rest?: boolean;
}

interface NetworkData {
  stations: [id: string, name: string, lat: number | null, lon: number | null, weight: number][];
  links: [from: number, to: number, bends: Pair[]][];
  chains: number[][];
  runs: Run[];
}

interface Station {
  index: number;
  id: string;
  name: string;
  weight: number;
  point: Pair | null;
}

interface Way {
  points: Pair[];
  along: number[];
  lanes: number[];
}

interface DeskNetwork {
  stations: Station[];
  ranked?: Station[];
  links: { from: number; to: number; points: Pair[] }[];
  planned: Run[];
  runs: Run[];
  byKey: Map<string, Run>;
  change(overlay: Overlay | null): void;
  way(from: number, to: number): Way;
  section(run: Run, index: number): Way;
  level(load: number, seats: number | null): number;
  limit(run: Run, section: number): number | null;
  freePlaces(run: Run, section: number): number | null;
  stopName(run: Run, call: number): string;
}

/** From `overlay_data`. */
interface Overlay {
  scenario: string;
  method: string | null;
  load_scale: number[];
  runs: Run[];
  cancelled: Pair[];
  overloaded: Pair[];
  detours: [from: number, to: number, passengers: number][];
  stranded: [station: number, passengers: number][];
  onLinks?: Map<number, number>;
}

/** From `_config` in layout.py. */
interface DeskConfig {
  visit: string;
  dataset: string | null;
  date: string;
  network_url: string;
  chart_url: string;
  chart: object;
  bounds: [Pair, Pair];
  load_scale: number[];
  tabs: Record<string, string>;
  compliance: number;
  largest_file: number;
  symbols: Record<string, string>;
  forms: Record<string, ActionForm>;
  live: { url: string; polled: boolean; interval: number; largest_upload: number; recording: string | null; recording_url: string };
  shift: { url: string; handover_url: string; attention_url: string };
  day_end: number;
  opening_time: number;
  wall: { first_hour: number; shifts: number[] };
}

interface LiveState {
  id: string;
  at: string;
  timestamp: number;
  matched: number;
  unmatched: number;
  report: string[];
}

interface Answer {
  scenario: string;
  final: boolean;
  failed?: boolean;
  methods?: string[];
  recommended?: string;
  affected?: number;
  known_at?: number;
  closed_at?: number;
  respelled?: string;
  live?: LiveState;
  actions: unknown;
  result: unknown;
}

/** From `stepped` in steps.py. */
interface Stepped {
  number?: number;
  error?: string;
  view?: View;
}

/** From `timeline_data`. `before` is the id of the shift before a step. */
interface Timeline {
  id: string;
  failure?: string;
  summary: string;
  minutes: number;
  steps: { time: string; happened: string[]; said: string[]; cost: string[]; before: string | null }[];
  standing: { text: string; until: number; restore?: Action[]; closure?: Action & { start: string } }[];
}

interface Recording {
  id: string;
  times: number[];
}

interface Action {
  trip_id?: string;
  service_date?: string;
  from_stop?: string;
  to_stop?: string;
  departure?: string;
  [field: string]: unknown;
}

/** As in the address, where anyone may have edited it. Each other field is a list of actions. */
interface Scenario {
  format?: number;
  date?: string;
  known_at?: string;
  live?: string | null;
  shift?: string;
  earlier?: object[];
  parameters?: { compliance?: number };
  [list: string]: any;
}

type View = Partial<Record<"train" | "station" | "at" | "plan" | "tab" | "show" | "replay" | "scenario" | "say" | "main", string | null>>;

interface GoOptions {
  replace?: boolean;
  undo?: UndoStep[];
}

/** A scenario, or a scenario and its edited announcements. */
type UndoStep = string | null | string[];

/** From `outlook`. `list` holds the announcements as files do. */
interface Outlook {
  scenario: string;
  say: string | null;
  depth: number;
  final: boolean;
  failed?: boolean;
  list?: object[];
  outcomes?: unknown;
  todo: unknown;
}

/** From `choices` in announcement_form.py. `given` marks what the announcement that is being changed names. */
interface AnnouncementChoices {
  places: [place: number, label: string][];
  place: number;
  aboard: Action | null;
  departures: { label: string; take: Action; stops: [id: string, label: string][]; given: number | null; has_seats: boolean }[];
  destinations: { id: string; name: string; passengers: number; given: boolean }[];
  most: number;
}

/** Each event, with what its listeners are given. */
interface DeskEvents {
  open: void;
  /** The fields that have changed. */
  view: Set<keyof View>;
  clock: void;
  "clock-settled": void;
  network: void;
  /** Whether it is another train, rather than the same one under a new scenario or plan. */
  selection: boolean;
  part: void;
  answer: void;
  overlay: void;
  outlook: void;
  feed: void;
}

interface FoundTrain {
  asked: string | null;
  run?: Run;
  error?: string;
}

interface ChartRequest {
  train?: string | null;
  shown?: Desk["shown"];
  said?: { scenario: string; say: string | null } | null;
}

/** One of Dash's HTML components, as the server writes it. */
type Markup = null | string | { type: "span"; props: { className?: string; title?: string; style?: Record<string, string>; children?: Markup | Markup[] } };

interface ChartAnswer {
  figure: object;
  heading: Markup[];
  found: FoundTrain;
}

interface Reply {
  number: number;
  error?: string;
  stations?: { station: number; time: number; km: number }[];
  choices?: AnnouncementChoices;
  text?: string;
  effect?: string;
  helps?: boolean;
}

/** What Dash calls. */
interface DeskCallbacks {
  open?(config: DeskConfig): Promise<unknown>;
  applyEdit?(edit: { error?: string; parameters?: object; scenario?: Scenario; view?: View }): void;
  filterDetails?(text?: string): void;
  filterList?(search?: string, time?: string, category?: string): void;
  pickStation?(id?: string): void;
  receiveFinal?(answer: Answer): void;
  receiveQuick?(answer: Answer): void;
  receiveOutlook?(outlook: Outlook): void;
  receiveOverlay?(overlay: Overlay | null): void;
  receiveReply?(reply: Reply): void;
  receiveSoFar?(answer: { scenario: string; result?: unknown }): void;
  receiveStep?(stepped: Stepped): void;
  receiveTrain?(found: FoundTrain): void;
}

type TimeField = HTMLInputElement & { refresh(force?: boolean): void };

interface DeskTime {
  gtfs(seconds: number): string;
  parse(text: string | null | undefined): number | null;
  show(seconds: number): string;
  read(text: string): number | null;
  field(label: string, get: () => number, set: (seconds: number) => unknown): TimeField;
}

interface DeskClock {
  now(): number;
  minute(): number;
  isPlaying(): boolean;
  play(playing: boolean): void;
  before(run: Run): number;
  address(): string | null;
  move(to: number): void;
}

/** A run, and two of its calls. */
interface Part {
  run: Run;
  from: number;
  to: number;
}

interface DeskTrains {
  /** The run under its train's name, with the passengers and seats of the portions that are coupled to it. */
  whole(run: Run): Run;
  /** Of the portions on a section, one is drawn and counted: the `preferred` one, if it is among them. */
  standsForTrain(run: Run, section: number, preferred?: string): boolean;
  /** The same for all runs of one train. */
  nameAsItRuns(run: Run): string;
  keyOf(key: string): string;
  /** Where the run's first piece begins and its last one ends. */
  ends(run: Run): string[];
  others(run: Run): Run[];
  /** The actions that cancel a part, with later pieces if it reaches the run's end; and those for coupled portions. */
  cancellation(part: Part): { own: Action[]; coupled: Action[]; portions: string[] };
}

/** From engine/scenario/forms.py. An input's further fields depend on its kind. */
interface ActionForm {
  title: string;
  submit: string;
  hint: string;
  on_train: boolean;
  inputs: { kind: string; name: string; label: string }[];
}

type FormField<Value> = HTMLLabelElement & { read(): Value };

interface DeskFields {
  Mistake: new (message: string, control: HTMLElement) => Error & { control: HTMLElement };
  choice(label: string, options: (number | string)[][], chosen: number): FormField<number>;
  whole(label: string, value: number, min: number, max: number): FormField<number>;
  text(label: string, value: string): FormField<string>;
  time(label: string, seconds?: number): FormField<number>;
  station(label: string, given?: Station | null): FormField<string>;
  stationNames(): HTMLDataListElement;
}

type Buttons = Record<"pin" | "compare" | "undo" | "reset" | "save" | "write", HTMLButtonElement>;
type Parts = Buttons & { briefing: HTMLIFrameElement; search: HTMLInputElement };

interface Desk {
  // _core.js
  config: DeskConfig | null;
  commands: Record<string, Command>;
  callbacks: DeskCallbacks;
  root(): HTMLElement | null;
  part<Name extends string>(name: Name): Name extends keyof Parts ? Parts[Name] : HTMLElement;
  on<Name extends keyof DeskEvents>(names: Name | `${Name} ${keyof DeskEvents}`, listener: (detail: DeskEvents[Name]) => unknown): void;
  emit<Name extends keyof DeskEvents>(name: Name, detail?: DeskEvents[Name]): void;
  publish(name: string, data: unknown): void;
  republish(name: string): void;
  say(text: string, tone?: Tone): void;
  fetch(url: string, fields?: Record<string, string>, options?: RequestInit): Promise<any>;
  routeTo(url: string, fields: Record<string, string>): string;

  // address.js
  view: View;
  addressOf(view: View): string;
  readAddress(opening?: boolean): void;
  undoSteps(): UndoStep[];
  go(changes: View, options?: GoOptions): void;

  // scenario.js
  scenario(text?: string | null): Scenario;
  hasWhatIfs(scenario?: Scenario): boolean;
  hasActions(scenario?: Scenario): boolean;
  continues(text: string | null): boolean;
  edited(change: (scenario: Scenario) => unknown): string | null;
  edit(change: (scenario: Scenario) => unknown, alsoInView?: View): void;
  knownAt(): number;
  withAction(list: string, action: Action | Action[], replaces?: (other: Action) => boolean): string;
  addAction(list: string, action: Action | Action[], replaces?: (other: Action) => boolean): void;

  // network.js
  network: DeskNetwork | null;
  overlay: Overlay | null;
  scheduled(run: Run, times: "arrival" | "departure"): number[];
  lateness(seconds?: number): string;
  lateWords(seconds?: number): string;

  // results.js
  answer: Answer | null;
  shown: { scenario: string | null; method?: string | null; methods?: string[] };

  // chart.js
  chartFor(changes: ChartRequest): void;

  // live.js, shift.js, timeline.js and replay.js
  live: { take(state: LiveState, options?: GoOptions, alsoInView?: View): void; newest(): LiveState | null };
  step(asked: object): Promise<Stepped>;
  counterpart(): Promise<string[]>;
  startReplay(recording: Recording): void;
  isReplaying(): boolean;

  // outlook.js
  announcements(): object[] | null;
  withAnnouncement(old: object | null, said: object): [list: object[], place: number];

  // selection.js, train_card.js and train_list.js
  selected(): Run | null;
  selectionFault(): string | null;
  isExtra(key: string): boolean;
  nameCall(run: Run, call?: number): Action;
  pickedPart(): Part | null;
  chosenStation(): Station | null;

  // action_fields.js and action_forms.js
  fields: DeskFields;
  buildForm(list: string, part: Part | null): Promise<string | { fields: HTMLElement[]; action(): Action }>;

  trains: DeskTrains;
  time: DeskTime;
  clock: DeskClock;
  map: DeskMap;
  ask(question: object): Promise<Reply>;
  chooseFile(accept: string, chosen: (file: File) => unknown): void;
}

/** A canvas context that takes zoom 0 points. */
interface MapPen {
  context: CanvasRenderingContext2D;
  scale: number;
  view: L.Bounds;
  at(point: Pair): Pair;
  apart(a: Pair, b: Pair): number;
  lines(lines: Pair[][], colour: string, width: number, dash?: number[]): void;
  dots(points: Pair[], radius: number, fill: string, stroke: string, width?: number): void;
  finish(fill: string, stroke: string, width: number): void;
}

interface TrainOnMap {
  run: Run;
  section: number;
  point: Pair;
  heading: number;
  level: number;
}

/** For each lane, over the time from `start` to `end`. */
interface LinkTotals extends Record<"trains" | "load" | "seats", Float64Array> {
  step: number;
  runs: Run[];
  start: number;
  end: number;
}

type SheetName = "links" | "trains" | "labels" | "notes";
type ColourName = "ink" | "muted" | "surface" | "land" | "track" | "outline" | "accent" | "warn" | "warn-wash";

interface DeskMap {
  leaflet: L.Map | null;
  painters: Partial<Record<SheetName, (pen: MapPen) => void>>;
  sheets: Partial<Record<SheetName, { repaint(): void; _redraw(): void }>>;
  colours: Partial<Record<ColourName, string> & { load: string[]; method(method: string): string }>;
  repaint(...names: SheetName[]): void;
  pixel(point: Pair): L.Point;
  reveal?(points: (Pair | null)[], worthwhile: number): void;
  listen?(leaflet: L.Map): void;
  clickedTrain?: string | null;
  stations?: Station[];
  trains?: TrainOnMap[];
  notes?: { x: number; y: number; text: string }[];
  ring?: Pair;
  arrows?(pen: MapPen, trains: TrainOnMap[], size: number, fill: string, stroke: string, width: number): void;
  linkTotals?(): LinkTotals;
  hasPlan?(): boolean;
  detours?(): Map<number, number>;
  paintPlan?(pen: MapPen): void;
}
