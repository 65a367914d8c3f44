// What a room says (see classroom/news.py), and what a page asks of it.

export interface Question {
  /** Names a lesson's question. A typed one has none. */
  id: string;
  text: string;
  choices: string[];
  /** How many choices a phone may pick. */
  picks: number;
  /** The right choices, once the experiment has run. */
  right?: number[] | null;
}

export interface Tally {
  attempt: number;
  voters: number;
  counts: number[];
}

export interface Round extends Question {
  /** Counts the room's rounds, while `attempt` counts those of this question. */
  number: number;
  attempt: number;
  open: boolean;
  revealed: boolean;
  /** This question's last two rounds, as far as they have been revealed. */
  tallies: Tally[];
  /** For phones: the query of the lecturer's run. */
  link?: string;
  /** For the projector. */
  shown?: boolean;
  votes?: number;
  /** The window whose lesson may tell the phones the answer. */
  speaker?: string;
}

export interface RoomNews {
  /** Rises with each of the lecturer's commands. */
  version: number;
  ended: boolean;
  /** The one that phones show. */
  round: Round | null;
  /** For phones: the milliseconds until they should ask again. */
  wait?: number;
  /** For the projector: how many have joined. */
  phones?: number;
  /** For the projector: the place that it named, the round to show there, and that of the lesson's question there. */
  place?: string;
  panel?: Round | null;
  lesson?: Round | null;
  /** For the projector: each question's last round and the start of its text. */
  asked?: [number, string][];
}

export interface Ballot {
  round: number;
  serial: number;
  choices: number[];
}

export interface RoomInvitation {
  url: string;
  svg: string;
  /** Whether only the server's own machine can open the URL. */
  local: boolean;
  /** The URL's host, if phones can vote under it but the app itself refuses it. */
  unlisted: string;
}
