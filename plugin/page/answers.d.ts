// The parts of the server's answers that the page reads. Times are seconds, and lengths metres.

/** Longitude first. */
type LonLat = [number, number];
type LineString = { coordinates: LonLat[] };

interface Region {
  timezone: string;
  now: string;
  /** The words for the datasets, with commas between. */
  vehicles: string;
  corners: [LonLat, LonLat];
}

interface Reliability {
  free_flow: number;
  mean: number | null;
  p50: number | null;
  p80: number | null;
  p90: number | null;
  p95: number | null;
  fitted_share: number;
  on_time_probability?: number;
  all_on_time_probability?: number;
  distribution: [number | null, number][];
}

interface Encounter {
  id: string;
  kind: string;
  road: string;
  approach_only: boolean;
  probability_on_arrival: number;
  expected_delay: number | null;
}

interface Wait {
  duration: number | null;
  road: string;
  incident?: string;
  end?: string;
}

interface Arrival {
  mean: number | null;
  p10: number | null;
  p90: number | null;
  on_time_probability?: number;
  wait?: number;
}

interface Step {
  name: string;
  ref?: string;
  distance: number;
  duration: number;
  geometry: LineString;
  maneuver: { type: string; instruction: string; location: LonLat };
}

interface Route {
  distance: number;
  duration: number;
  depart_at?: string;
  confidence_met?: boolean;
  reliability: Reliability;
  incidents: Encounter[];
  waits?: Wait[];
  geometry: LineString;
  legs: { distance: number; steps: Step[]; arrival?: Arrival }[];
  missed_windows?: { coordinate: number }[];
}

interface Waypoint {
  name: string;
  location: LonLat;
  distance: number;
}

interface Found {
  name: string;
  kind: "street" | "address" | "place" | "exit";
  place?: string;
  location: LonLat;
  town: string;
  meets: string;
  ignored: string[];
}

interface Search {
  results: Found[];
  sure: boolean;
}

interface StopList {
  stops: {
    row: number;
    name: string;
    address: string;
    location: LonLat | null;
    service_time: number | null;
    opens: TimeOfDay;
    closes: TimeOfDay;
    role: "stop" | "start" | "end";
  }[];
  date: string | null;
  skipped: { row: number; reason: string }[];
  notes: string[];
}

interface Rule {
  if: { location: LonLat }[];
  probability: number;
  saving: number;
  instruction: string;
}

interface Decision {
  location: LonLat;
  reached_after: number;
  rules: Rule[];
  otherwise: { instruction: string };
}

interface Policy {
  policy: { decisions: Decision[] };
  corridor: { features: { geometry: LineString }[] };
}

interface Incident {
  id: string;
  kind: string;
  description?: string;
  start?: string;
  end?: string;
  state: {
    road: string;
    source?: string;
    speed_kmh: number;
    probability: number;
    expected_remaining_s: number | null;
    length_m: number;
    lines: LonLat[][];
  };
}

interface Site {
  id: string;
  road: string | null;
  bearing: number | null;
  status: string;
  counts: boolean;
  reason: string | null;
  speed_kmh: number | null;
  state: string | null;
  age_s: number | null;
  typical_kmh: number | null;
  free_flow_kmh: number | null;
  geometry: { coordinates: LonLat | LonLat[] };
}

interface NamedRoute {
  name: string;
  title: string;
  profile: string;
  distance: number;
  closed: boolean;
  duration: number | null;
  usual: number | null;
  in_an_hour: number | null;
  geometry: LineString;
}

interface Feed {
  source: string;
  age_s: number | null;
  incidents: number;
  records?: number;
  applied?: number;
  error?: string;
  warning?: string;
}

/** All that a customer may know. Its times are Unix seconds, but `arrival` counts from `as_of`. */
interface Visit {
  time_window?: [number | null, number | null];
  arrival?: Arrival | null;
  arrived_at?: number;
  skipped?: boolean;
}

interface JourneyPlace {
  location: LonLat;
  name: string;
  road: string;
}

interface JourneyStop extends Visit, JourneyPlace {
  left_at?: number;
  at_risk?: boolean;
  link?: string;
}

interface Journey {
  id: string;
  vehicle: string;
  status: "planned" | "driving" | "at_stop" | "finished";
  silent: boolean;
  as_of: number;
  depart_at: number;
  departed_at?: number;
  leaves_in?: number;
  position?: { location: LonLat; time: number };
  pace: number;
  driver_link?: string;
  origin: JourneyPlace;
  stops: JourneyStop[];
  route: Route | null;
  better_route:
    | (Route & {
        saving: number | null;
        offer: number;
        fork?: { location: LonLat; distance: number; instruction: string };
      })
    | null;
  decision: { location: LonLat; instruction: string } | null;
}

interface Promises {
  legs: number;
  within: Record<"p50" | "p80" | "p90" | "p95", number> | null;
  error: number | null;
}

/** An event of a journey. */
interface Happening {
  id: string;
  type: string;
  journey: string;
  vehicle: string;
  time: number;
  stop?: number;
  saving?: number | null;
  expected_delay?: number | null;
  on_time_probability?: number;
}
