// The page's state. core/state.js holds it.

/** Milliseconds since 1970. */
type Instant = number;
/** As in "08:15", on a clock of 24 hours in the map's time zone. Empty for no time. */
type TimeOfDay = string;
/** When it opens and closes. Null is no limit. */
type TimeWindow = [Instant | null, Instant | null];
/** Longitude, latitude, and the way it faces in degrees from north. */
type Heading = [number, number, number];
type Tab = "plan" | "fleet" | "traffic";

interface Spot {
  /** A spot from a file has none if its address is not certain. */
  place: LonLat | undefined;
  /** The address that was chosen or is to be found. Empty for a click on the map. */
  name: string;
  /** What a file calls it, such as the customer. */
  label: string;
}

interface Stop extends Spot {
  /** It stays the same while the stop is moved or changed. */
  id: string;
  minutes: number;
  opens: TimeOfDay;
  closes: TimeOfDay;
}

interface Trip {
  from: Spot | undefined;
  /** With stops and no destination, the trip returns to its start. */
  stops: Stop[];
  to: Spot | undefined;
  mode: "now" | "depart" | "arrive";
  /** Unless the mode is "now". */
  time: Instant;
  /** In percent, for "arrive". */
  confidence: number;
  /** The word for a dataset; empty for the server's usual one. */
  vehicle: string;
  /** In metres and tonnes; 0 for those of the dataset's vehicle. */
  height: number;
  weight: number;
}

/** A route that was chosen, known by its roads. */
interface Roads {
  fingerprint: string;
  /** Points by which they can be found again. They are worked out just after the choice. */
  through?: Heading[];
}

/** What a link holds. */
interface Link {
  tab: Tab;
  /** The secret of a driver or a customer. If there is one, nothing else counts. */
  follow: string;
  /** The id of the one that the fleet view has open. */
  journey: string;
  trip: Trip;
  /** With none, the trip takes the best route. */
  roads: Roads | undefined;
  /** Older links name a route by its position. It becomes `roads` once the routes are known. */
  alternative: number;
  /** The minutes of the widest area round the start; 0 for none. */
  reach: number;
  reachSurely: boolean;
  /** The time for which speeds are shown, or the minutes from now. */
  speeds: { at: Instant } | { minutes: number } | undefined;
  /** Layers that are turned off. */
  hidden: string[];
  /** Longitude, latitude and zoom. */
  camera: [number, number, number] | undefined;
}

/** Text in a field that has not been taken yet. */
interface Draft {
  text: string;
  problem?: string;
  /** For a place: whether suggestions are shown, and the position of the marked one. */
  suggests?: boolean;
  marked?: number;
}

/** A place on a road that a click has meant. */
interface RoadPoint {
  location: LonLat;
  /** Of the road, in the direction of a one-way road or of the route. */
  bearing: number;
  /** Its properties in the tile. */
  road: Record<string, any>;
}

interface Form {
  busy?: boolean;
  problem?: string;
}

interface IncidentForm extends Form {
  id: string;
  at: RoadPoint;
  kind: string;
  direction: string;
  minutes: number;
  note: string;
  /** Whether the server may have it, though it has not said so. */
  inDoubt?: boolean;
}

interface State extends Link {
  /** By the id of their field. */
  drafts: Record<string, Draft>;
  /** What the next click on the map places. */
  pointing: "" | "stop" | "incident";
  /** Counts the changes after which the map is fitted to the trip. */
  fits: number;
  /** Narrows the list of journeys. */
  filter: string;
  /** A menu, or the card of an incident or a detector. */
  popup: { place: LonLat; incident?: string; site?: string } | undefined;
  namedRoute: string;
  report: IncidentForm | undefined;
  paste: (Form & { text: string }) | undefined;
  /** What was assumed or left out of the last round that was pasted. */
  pasteNotes: string[];
  start: (Form & { id: string; vehicle: string }) | undefined;
  tokenRequest: { problem: string; settle: (token: string) => void } | undefined;
  /** The names of the deeds that wait for the server. */
  underway: string[];
  notices: { id: number; text: string; undo?: () => unknown }[];
  baseMap: boolean;
  /** The folds that the user has opened or closed, by id. */
  unfolded: Record<string, boolean>;
  /** Of the driver's position, with the number of times that it has been sent. */
  sharing: { on: boolean; sent: number; problem?: string };
  /** The latest events of journeys, the newest first. */
  happenings: Happening[];
}
