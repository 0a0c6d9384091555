// The parts of the browser, Dash, AG Grid and Plotly that the scripts use, where no package describes them.

interface DashClientside {
  set_props(id: string, props: object): void;
  no_update: unknown;
  PreventUpdate: unknown;
  desk: DeskCallbacks;
  shell: { place(path: string, search: string, before?: { path: string; dataset: string | null }): unknown };
  data: {
    follow(state?: { id: string }): string | null;
    go(address?: string): void;
    dayText(date: string, days?: { trains: Record<string, number> }): string;
  };
  risk: { pickHour(click?: { points: { x: number }[] }): unknown; search(text?: string): void };
  training: { open(config: TrainingConfig): Promise<unknown> };
}

/** A cell's value and row are whatever its Python column gave it; the other props name fields of that row. */
type CellRenderer = (props: { value: any; data: Record<string, any>; [field: string]: any }) => unknown;

interface Window {
  Plotly?: Plotly;
  _dashPlotlyJSURL: string;
  dash_clientside: DashClientside;
  dashAgGridComponentFunctions: Record<string, CellRenderer>;
  dashAgGridFunctions: Record<string, (...values: any[]) => unknown>;
  dashMantineFunctions: Record<string, (filter: { options: { label: string }[]; search: string; limit: number }) => unknown>;
}

declare const React: { createElement(tag: string, props: object | null, ...children: unknown[]): unknown };
declare const dash_ag_grid: { getApiAsync<Row = { train?: string }>(id: string): Promise<Grid<Row>> };

interface GridNode<Row> {
  data: Row;
  updateData(data: Row): void;
}

interface GridOptions<Row> {
  context: { loadHeading: string };
  loading: boolean;
  quickFilterText: string;
  rowData: Row[];
}

interface Grid<Row> {
  isDestroyed(): boolean;
  getGridOption<Name extends keyof GridOptions<Row>>(name: Name): GridOptions<Row>[Name];
  setGridOption<Name extends keyof GridOptions<Row>>(name: Name, value: GridOptions<Row>[Name]): void;
  applyColumnState(change: { state: { colId: string; sort: string | null }[] }): void;
  refreshHeader(): void;
  refreshCells(which: { rowNodes: GridNode<Row>[]; force: boolean }): void;
  forEachNode(visit: (node: GridNode<Row>) => unknown): void;
  getRenderedNodes(): GridNode<Row>[];
  getRowNode(id: string): GridNode<Row> | undefined;
  getDisplayedRowCount(): number;
  getDisplayedRowAtIndex(index: number): GridNode<Row>;
  ensureIndexVisible(index: number): void;
  ensureNodeVisible(node: GridNode<Row>): void;
  setFocusedCell(index: number, column: string): void;
}

interface Plotly {
  react(plot: Plot, figure: object): void;
  purge(plot: Plot): void;
  Plots: { resize(plot: Plot): void };
}

interface Plot extends HTMLElement {
  _fullLayout?: { width: number; height: number };
  on?(event: string, listener: () => void): void;
  layout?: { xaxis?: { visible?: boolean; range?: Pair }; yaxis?: { range?: Pair }; margin?: Record<"t" | "r" | "b" | "l", number> };
  followedByCursor?: boolean;
}

// The pages' selectors and events only ever meet HTML, and the DOM turns an attribute's value into text.
interface ParentNode {
  querySelector(selector: ".js-plotly-plot"): Plot | null;
  querySelector(selector: `input${string}`): HTMLInputElement | null;
  querySelectorAll(selector: `button${string}`): NodeListOf<HTMLButtonElement>;
  querySelectorAll(selector: `input${string}`): NodeListOf<HTMLInputElement>;
  querySelector(selector: string): HTMLElement | null;
  querySelectorAll(selector: string): NodeListOf<HTMLElement>;
}

interface Element {
  closest(selector: string): HTMLElement | null;
  setAttribute(name: string, value: number | boolean): void;
}

interface HTMLCollection {
  [Symbol.iterator](): ArrayIterator<HTMLElement>;
}

type On<Happening, Target = HTMLElement> = Happening & { target: Target };

interface Document {
  addEventListener<Name extends keyof DocumentEventMap>(name: Name, listener: (event: On<DocumentEventMap[Name]>) => unknown): void;
}
