// Describes elements, and brings the document in line with a description. Every name reaches the
// page as a text node, and nothing here parses HTML.

const SVG = "http://www.w3.org/2000/svg";
const FOCUSABLE = "a[href], button, input, select, textarea, summary";

export class View {
  /**
   * @param {string} tag
   * @param {Props} props
   * @param {Child[]} children
   */
  constructor(tag, props, children) {
    this.tag = tag;
    this.props = props;
    this.children = children;
  }
}

/**
 * @param {string} selector A tag and its classes, such as "p.note".
 * @param {(Props | Child)[]} content The props, if there are any, and then the children.
 * @returns {View}
 */
export function h(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  const props = content[0]?.constructor === Object ? /** @type {Props} */ (content.shift()) : {};
  const names = [...classes, props.class].filter(Boolean).join(" ") || undefined;
  return new View(tag, { ...props, class: names }, /** @type {Child[]} */ (content));
}

/** @type {WeakMap<Node, Map<string, ChildNode>>} The children of each element, by key. */
const childrenOf = new WeakMap();
/** @type {WeakMap<Node, Props>} */
const propsOf = new WeakMap();

/**
 * @param {Child[]} children
 * @param {string} path
 * @returns {[string, View | string][]} With their keys. One that has none is known by its position,
 *   and an absent child keeps its position free.
 */
function keyed(children, path) {
  return children.flatMap((child, index) => {
    if (Array.isArray(child)) return keyed(child, `${path}${index}.`);
    if (!child) return [];
    const key = typeof child === "string" ? index : `${child.props.key ?? index} ${child.tag}`;
    return [[path + key, child]];
  });
}

/**
 * Only what the description has changed is written, so a fold that the user has opened stays open.
 * @param {any} element
 * @param {View} view
 */
function update(element, { props, children }) {
  const before = propsOf.get(element);
  propsOf.set(element, props);
  for (const name of Object.keys({ ...before, ...props })) {
    const value = props[name];
    if (value === before?.[name] || /^(key|value|checked|mounted|unmounted)$/.test(name)) continue;
    const isFlag = typeof value === "boolean" && !name.startsWith("aria-");
    if (name.startsWith("on")) element[name] = value;
    else if (isFlag || value === undefined) element.toggleAttribute(name, Boolean(value));
    else element.setAttribute(name, String(value));
  }
  fill(element, children);
  if ("value" in props && element.value !== String(props.value)) element.value = props.value;
  if ("checked" in props) element.checked = props.checked;
  if (!before) props.mounted?.(element);
}

/** @param {Node} node */
function unmount(node) {
  for (const child of childrenOf.get(node)?.values() ?? []) unmount(child);
  propsOf.get(node)?.unmounted?.(node);
}

/**
 * @param {Element} parent
 * @param {Child[]} children
 */
function fill(parent, children) {
  const wanted = new Map(keyed(children, ""));
  const nodes = childrenOf.get(parent) ?? new Map();
  childrenOf.set(parent, nodes);
  for (const [key, node] of nodes) {
    if (wanted.has(key)) continue;
    unmount(node);
    node.remove();
    nodes.delete(key);
  }
  let next = parent.firstChild;
  for (const [key, child] of wanted) {
    const node = nodes.get(key) ?? create(parent, child);
    nodes.set(key, node);
    if (node === next) next = node.nextSibling;
    else parent.insertBefore(node, next);
    if (typeof child !== "string") update(node, child);
    else if (node.data !== child) node.data = child;
  }
}

/**
 * @param {Element} parent
 * @param {View | string} child
 * @returns {ChildNode} Empty.
 */
function create(parent, child) {
  if (typeof child === "string") return document.createTextNode("");
  return document.createElementNS(child.tag === "svg" ? SVG : parent.namespaceURI, child.tag);
}

/**
 * @param {Element} element
 * @returns {HTMLElement[]}
 */
function controlsIn(element) {
  return /** @type {HTMLElement[]} */ ([...element.querySelectorAll(FOCUSABLE)]);
}

/**
 * Makes an element show these children. If the control with the focus goes, the one that takes its
 * place gets the focus.
 * @param {Element} root
 * @param {Child[]} children
 */
export function show(root, ...children) {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  const around = [];
  for (
    let outer = focused?.parentElement;
    outer && root.contains(outer);
    outer = outer.parentElement
  )
    around.push({ outer, index: controlsIn(outer).indexOf(focused) });
  fill(root, children);
  if (around.length === 0 || document.activeElement !== document.body) return;
  const heirs = around
    .filter(({ outer }) => outer.isConnected)
    .map(({ outer, index }) => controlsIn(outer)[index] ?? controlsIn(outer).at(-1));
  (focused.isConnected ? focused : heirs.find(Boolean))?.focus();
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function find(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}`);
  return element;
}

/**
 * @param {string} name Of a custom property of the style sheet, without its dashes.
 * @returns {string}
 */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
