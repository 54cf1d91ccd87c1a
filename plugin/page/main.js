// Draws the page from its state: the header, the panel of one view, and the map.
import { Answer, keepAsking } from "./core/answer.js";
import { button, failure } from "./core/controls.js";
import { find, h, show } from "./core/dom.js";
import { noticeList } from "./core/notices.js";
import { change, followState, state, step } from "./core/state.js";
import { tokenDialog } from "./core/token.js";
import { capital } from "./core/words.js";
import { askWorld } from "./core/world.js";
import { followEvents } from "./journeys/events.js";
import { fleetScene } from "./journeys/fleet.js";
import { followScene } from "./journeys/follow.js";
import { shareWith } from "./journeys/sharing.js";
import { roadsAreMissing, showBackdrop } from "./map/backdrop.js";
import { legend } from "./map/legend.js";
import { listenToMap, lookAsLinked, showExtent, showPopup, showShapes } from "./map/map.js";
import { listenForRounds } from "./plan/paste.js";
import { planScene } from "./plan/scene.js";
import { beginReport, reportButton, reportDialog, reportShapes } from "./traffic/report.js";
import { trafficScene } from "./traffic/scene.js";

/** @type {Record<Tab, (world: World) => Scene>} */
const SCENES = { plan: planScene, fleet: fleetScene, traffic: trafficScene };

/** @type {Answer<World>} */
const worlds = new Answer();
/** @type {Scene} */
let scene = { panel: undefined };
/** @type {"own" | "foreign" | undefined} Where a link came from, until the map has followed it. */
let newLink;

/**
 * @param {World | undefined} world
 * @returns {Child}
 */
function header(world) {
  const tabs = /** @type {Tab[]} */ (Object.keys(SCENES)).map((tab) =>
    button(
      { id: `tab-${tab}`, "aria-current": tab === state.tab ? "page" : undefined },
      () => step({ tab, journey: "", speeds: undefined, pointing: "", popup: undefined }),
      capital(tab),
    ),
  );
  const clock = world?.clock;
  return [
    h("h1", "Edsger"),
    !state.follow && h("nav", { "aria-label": "Views" }, tabs),
    clock &&
      h(
        "p",
        { id: "now" },
        h("span.day", `${clock.day(clock.now)}, `),
        h("b", clock.time(clock.now)),
        h("span.zone", ` ${clock.zone.replaceAll("_", " ")}`),
      ),
  ];
}

/**
 * @param {World} world
 * @param {Shape[]} shapes
 */
function drawMap(world, shapes) {
  if (newLink) lookAsLinked(world.corners, newLink);
  newLink = undefined;
  if (scene.extent) showExtent(scene.extent);
  showBackdrop(world, scene.speedsAt);
  showShapes([...shapes, ...reportShapes()]);
  showPopup(state.popup?.place, scene.popup);
  find("map").classList.toggle("outdated", scene.isStale === true);
  find("map").classList.toggle("pointing", state.pointing !== "");
  show(
    find("over-map"),
    !state.follow && [reportButton(), legend(scene.legend ?? [])],
    roadsAreMissing() && h("p.prompt", "Some roads could not be loaded."),
  );
}

function draw() {
  const known = worlds.to("", askWorld);
  const world = known.value;
  const view = state.follow ? followScene : SCENES[state.tab];
  const waiting = failure(known) ?? h("p.hint", "Loading the map…");
  scene = world ? view(world) : { panel: waiting };
  const name = state.follow ? "follow" : state.tab;
  document.title = state.follow ? "Edsger" : `${capital(name)} · Edsger`;
  document.body.className = scene.shapes || !state.follow ? name : `${name} no-map`;
  followEvents(name === "fleet");
  shareWith(scene.sharesWith ?? "");
  show(find("header"), header(world));
  show(find("panel"), h("div.view", { key: `${name} ${state.journey}` }, scene.panel));
  if (world && scene.shapes) drawMap(world, scene.shapes);
  show(find("notices"), noticeList());
  show(find("dialogs"), scene.dialog, reportDialog(), tokenDialog());
}

listenToMap((place, how) => {
  if (scene.popup && how === "click") change({ popup: undefined });
  else if (state.pointing === "incident") beginReport(place, scene.route);
  else scene.point?.(place, how);
});
listenForRounds();
followState(draw, (origin) => (newLink = origin));
keepAsking();
