// The time-distance diagram. A point is a time in seconds and a place on the corridor in kilometres.

type TimedWay = Pick<Run, "stations" | "arrival" | "departure">;

interface DeskCorridor {
  /** `calls` is false for a station that the corridor's train only passes. */
  stops: { station: number; km: number; calls: boolean }[];
  length: number;
  places: Map<number, number[]>;
  /** The parts of a run's sections that lie on the corridor, each with the halt before it. */
  strokes(run: TimedWay): { section: number; points: Pair[] }[];
}

interface DiagramTrain {
  run: Run;
  name: string;
  /** Whether the corridor is this train's. */
  own: boolean;
  /** `gain` is how many more are aboard than planned. */
  strokes: { section: number; points: Pair[]; level: number; cancelled: boolean; gain: number; late: number }[];
  scheduled: Pair[][];
}

interface DiagramRanges {
  time: Pair;
  km: Pair;
}

interface DiagramScene {
  corridor: DeskCorridor;
  trains: DiagramTrain[];
  closed: DiagramRanges[];
  exits: { run: Run; section: number; gain: number; point: Pair }[];
  stranded: { km: number; passengers: number }[];
  sight: DiagramRanges;
}

/** The ranges on screen, and the pixels inside the axes. */
interface DiagramFrame extends DiagramRanges {
  width: number;
  height: number;
  margin: Record<"t" | "r" | "b" | "l", number>;
  pixel(point: Pair): Pair;
}

interface Desk {
  diagram: { scene: DiagramScene | null; frame: DiagramFrame | null };
  nameLimit(legend: HTMLElement): void;
  corridorOf(run: Run): DeskCorridor;
  diagramSubject(): Run | null;
  diagramScene(subject: Run): DiagramScene;
  diagramFigure(scene: DiagramScene, frame: DiagramFrame): { data: object[]; layout: object };
  diagramLabels: {
    stations(scene: DiagramScene, frame: DiagramFrame): { tickvals: number[]; ticktext: string[] };
    notes(scene: DiagramScene, frame: DiagramFrame, colour: (name: string) => string): object[];
  };
}

interface Overlay {
  closed: [from: number, to: number, start: number, end: number][];
}

interface DeskMap {
  trainLines?(train: { run: Run; section: number }): string[];
}
