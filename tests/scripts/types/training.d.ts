// What the Training page's scripts add to `turnout.training` for playing, classes and play-outs.

interface Result {
  /** Of the sample, when the best score was made on it. */
  edition?: number;
}

interface Attempt {
  edition?: number;
  /** In a shift: the decisions so far, and the second at which the open event came. */
  made?: number[];
  since?: number;
  started?: boolean;
}

/** From dashboard/pages/training/screening.py. */
interface Film {
  rides: FilmRide[];
  waits: [station: number, start: number, end: number, leftBehind: boolean, people: number][];
  left: Pair[];
  arrived: Pair[];
}

interface FilmRide {
  train: string;
  from: number;
  to: number;
  appears: number;
  leaves: number;
  arrives: number;
  riders: number;
  level: number;
}

interface Training {
  attempt?: Attempt;
  part?(name: string): HTMLElement | null;
  all?(selector: string): any[];
  write?(node: Node | null, text: string): void;
  minutes?(seconds: number): string;
  isReady?(): boolean;
  /** Has the server draw the address, with the attempt as it stands. */
  ask?(): void;
  update?(changes: Partial<Attempt>): void;
  showLoads?(): void;
  beginPlay?(): void;
  paintPlay?(): void;
  paintResults?(): void;
  classCode?(): string | undefined;
  handIn?(choices: number[]): void;
  screen?(root: HTMLElement): void;
  frame?(film: Film, time: number): { crowds: { station: number; all: number; left: number }[]; trains: (FilmRide & { share: number })[]; left: number; arrived: number };
}
