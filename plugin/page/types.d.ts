// The parts of the server's answers that the page reads. Times are seconds, and lengths metres.

/** Longitude first. */
type LonLat = [number, number];
type LineString = { coordinates: LonLat[] };
/** Milliseconds since 1970. */
type Instant = number;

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
  probability_on_arrival: number;
  expected_delay: number | null;
}

interface Arrival {
  mean: number | null;
  p90: number | null;
  on_time_probability?: number;
  wait?: number;
}

interface Step {
  name: string;
  ref?: string;
  distance: number;
  maneuver: { type: string; instruction: string; location: LonLat };
}

interface Street {
  name: string;
  meets: string;
  location: LonLat;
}

interface Route {
  distance: number;
  duration: number;
  depart_at?: string;
  confidence_met?: boolean;
  reliability: Reliability;
  incidents: Encounter[];
  geometry: LineString;
  legs: { steps: Step[]; arrival?: Arrival }[];
}

interface Waypoint {
  name: string;
  location: LonLat;
  distance: number;
}

interface Condition {
  incident?: string;
  clear: boolean;
  name: string;
  location: LonLat;
}

interface Rule {
  if: Condition[];
  probability: number;
  saving: number;
  text: string;
}

interface Decision {
  location: LonLat;
  reached_after: number;
  rules: Rule[];
  otherwise: { text: string };
}

interface Policy {
  policy: { decisions: Decision[] };
  corridor: { features: { geometry: LineString; properties: { probability: number } }[] };
}

interface Incident {
  id: string;
  kind: string;
  description?: string;
  start?: string;
  end?: string;
  state: {
    reported: string;
    speed_kmh: number;
    probability: number;
    expected_remaining_s: number | null;
    length_m: number;
    lines: LonLat[][];
  };
}
