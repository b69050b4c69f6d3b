// Parts of the page that wait for the API: what they show meanwhile, when it fails, and when there is more.
import { ApiError } from "./api.js";
import { button, el, fill, note } from "./dom.js";
import { number } from "./words.js";

/** @import { Child } from "./dom.js" */
/** @import { Page } from "./shapes.js" */

/**
 * Puts what `make` gives into `place`; or why that failed, with a way to try again.
 * @param {HTMLElement} place
 * @param {() => Promise<Child | Child[]>} make
 */
export async function load(place, make) {
  fill(place, el("p", { class: "note loading", role: "status" }, "Loading…"));
  try {
    fill(place, await make());
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const mayPass = error.status === 0 || error.status >= 500;
    const again = mayPass && button("Try again", () => load(place, make));
    fill(place, el("p", { class: "trouble", role: "alert" }, el("span", {}, error.message), again));
  }
}

/** @param {() => Promise<Child | Child[]>} make */
export function later(make) {
  const place = el("div");
  load(place, make);
  return place;
}

/**
 * A list that grows by a page when the reader asks.
 * @template T
 * @param {object} list
 * @param {(after: string | null) => Promise<Page<T>>} list.read
 * @param {HTMLElement} list.frame What holds the items. It is shown once there are some
 * @param {(item: T) => HTMLElement} list.add Puts an item into the frame, and gives its element
 * @param {string} list.empty
 * @param {(page: Page<T>) => void} [list.added]
 */
export function pagedList({ read, frame, add, empty, added }) {
  const foot = el("div", { class: "foot" });
  const whole = el("div", {}, foot);

  /** @param {string | null} after */
  const more = (after) =>
    load(foot, async () => {
      const page = await read(after);
      const [first] = page.items.map(add);
      if (first && !after) foot.before(frame);
      if (first && after) {
        first.tabIndex = -1;
        first.focus({ preventScroll: true });
      }
      added?.(page);
      return page.next ? button("Show more", () => more(page.next)) : !first && !after && note(empty);
    });
  more(null);
  return whole;
}

/**
 * The same for items that are at hand, and may be too many to draw at once. Gives what goes below `parent`.
 * @template T
 * @param {T[]} items
 * @param {HTMLElement} parent
 * @param {(item: T) => HTMLElement} draw
 */
export function inHelpings(items, parent, draw, helping = 100) {
  const foot = el("div", { class: "foot" });
  let shown = 0;
  const more = button("", () => {
    parent.append(...items.slice(shown, (shown += helping)).map(draw));
    more.textContent = `Show more (${number(items.length - shown)} left)`;
    if (shown >= items.length) more.remove();
  });
  foot.append(more);
  more.click();
  return foot;
}
