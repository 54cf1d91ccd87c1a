// All journeys on the map.
import { state } from "../core/state.js";
import { spacedOut } from "../map/map.js";
import { badge, stroke } from "../map/shapes.js";
import { openJourney } from "./detail.js";
import { whereabouts } from "./parts.js";

/** More lines and names could not be told apart, and more markers would be slow. */
const MOST = { lines: 15, names: 40, markers: 1000 };

/**
 * @param {import("./standing.js").Standing[]} standings The most endangered first.
 * @returns {Shape[]}
 */
export function fleetShapes(standings) {
  const lines = standings
    .slice(0, state.journey ? 0 : MOST.lines)
    .flatMap(({ journey, isFlagged }) => {
      const target = { id: journey.id, click: () => openJourney(journey.id) };
      const { route, better_route: better } = journey;
      return [
        ...(better ? [stroke("better", [better.geometry.coordinates], target)] : []),
        ...(route
          ? [stroke(isFlagged ? "route" : "alternative", [route.geometry.coordinates], target)]
          : []),
      ];
    });
  const named = spacedOut(standings.slice(0, MOST.names), ({ journey }) => whereabouts(journey));
  const markers = standings
    .filter(({ journey }, index) => index < MOST.markers || journey.id === state.journey)
    .map((standing) => {
      const { journey, isFlagged } = standing;
      const { id, vehicle } = journey;
      const isNamed = state.journey ? id === state.journey : named.includes(standing);
      const look = `vehicle ${isFlagged ? "flagged" : journey.status}`;
      const raised = 500 + (isFlagged ? 500 : 0) + (isNamed ? 1000 : 0);
      return badge(whereabouts(journey), {
        id,
        look,
        text: isNamed ? vehicle : "",
        raised,
        click: () => openJourney(id),
      });
    });
  return [...lines, ...markers];
}
