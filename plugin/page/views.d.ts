// What every view works with.

type Clock = import("./core/clock.js").Clock;
type View = import("./core/dom.js").View;
type Shape = import("./map/shapes.js").Shape;
type World = import("./core/world.js").World;
type Known<T> = import("./core/answer.js").Known<T>;

type Child = View | string | false | null | undefined | Child[];

/** An element's attributes, and handlers such as `onclick`. */
interface Props {
  [attribute: string]: unknown;
  [handler: `on${string}`]: ((event: any) => unknown) | undefined;
  /** Says which thing of a list the element stands for, so that it moves with that thing. */
  key?: string | number;
  mounted?: (element: any) => unknown;
  unmounted?: (element: any) => unknown;
}

/** All that one view shows. */
interface Scene {
  panel: Child;
  /** A view with none has no map. */
  shapes?: Shape[];
  /** Whether the routes among them must look stale. */
  isStale?: boolean;
  /** What the map should show, once that is known. It is fitted once for each subject. */
  extent?: { subject: string; places: LonLat[] };
  legend?: import("./map/legend.js").Entry[];
  /** The time whose speeds are on the map; 0 for now. */
  speedsAt?: Instant;
  /** What belongs at `state.popup`. */
  popup?: Child;
  dialog?: Child;
  /** The driver's link that is to get the phone's position. */
  sharesWith?: string;
  /** A report near it is for its side of the road. */
  route?: Route;
  /** What a click on the map does. */
  point?: (place: LonLat, how: "click" | "menu") => unknown;
}
