// The messages between the page and its dashboard (see dashboard/dashboard.py), which travel as JSON.

/** What a visitor did. `at` is the playhead, or for a slider where its drag began. */
export interface Action {
  name: string;
  value?: string;
  setting?: string;
  index?: number;
  at?: number;
  /** Whether newer values may follow at once, as in a drag. */
  sliding?: boolean;
}

/** The answer repeats the `ticket`. */
export interface SentAction extends Action {
  ticket: number;
  playhead: number;
}

/** The parts of the page that have changed. */
export interface News {
  /** Counts from 0, because messages can overtake each other. */
  number?: number;
  /** Marks the answer to "hello", which needs none of the messages before it. */
  first?: boolean;
  ticket?: number;
  controls?: Controls;
  layout?: Layout;
  html?: string;
  query?: string;
  notices?: string[];
  busy?: { label: string; fraction: number } | null;
  /** Whether the plots are about to be replaced. */
  stale?: boolean;
  /** Whether the server is collecting or encoding a film. A static site never says either. */
  filming?: boolean;
  cards?: Card[];
  /** The numbers of the plots that follow the playhead, packed by views/machinery/scene.py. */
  scene?: string;
  /** The same for those that do not. */
  static_scene?: string;
  cue?: Cue;
  refused?: Refusal;
  /** Why a neuron grows or fades at the playhead, for its menu. */
  budget?: { neuron: number; text: string };
  /** Each file's `content` is in base64. */
  downloads?: { name: string; media_type: string; content: string }[];
}

/** News, or with no `number` a sign of life: the answer to a ping, or the size of the next message. */
export interface Message extends News {
  pong?: boolean;
  coming?: number;
}

/** See visit/controls.py. Values are texts, as they stand in a link. */
export interface Controls {
  /** A later epoch has only the values that differ from the first's. */
  epochs: { start: number; values: Record<string, string | string[]> }[];
  /** The settings that have no effect here, with the reasons. */
  disabled: Record<string, string>;
  help: Record<string, string>;
  /** The least and the most of each slider that spans less here than it usually does. */
  ranges: Record<string, number[]>;
  surfaced: string[];
  midrun: boolean;
  has_playhead: boolean;
  offer: string;
  /** A step limit that would keep this unstable run stable. */
  limit: number | null;
  changes: string[];
  data: string;
  pinned: string;
  /** How the run and the pinned one start differently, if they do. */
  unfair: string;
  /** On a static site: the values that each control can take, or why it cannot move. */
  stops?: Record<string, string[]>;
  fixed?: Record<string, string>;
}

/** See `Layout` in pages/page.py. */
export interface Layout {
  view: string;
  board: string[];
  playback: boolean;
  spotlight: string;
  columns: number | null;
  swaps: Swaps | null;
  endless: boolean;
}

export interface Swaps {
  /** The plots' titles, by heading and then by name. */
  groups: Record<string, Record<string, string>>;
  /** Whether the board is the visitor's own. */
  chosen: boolean;
}

export interface Card {
  name: string;
  title: string;
  about: string;
  /** The Bokeh plot, as JSON. */
  item: string;
}

/** Where the playhead goes, and whether it then plays. Null leaves that as it is. */
export interface Cue {
  at: number | null;
  play: boolean | null;
}

export interface Refusal {
  setting: string;
  reason: string;
}
