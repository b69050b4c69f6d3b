// Addresses of the API and of the page's views, and reading from the API.

/** @typedef {Record<string, string | number | null | undefined>} Parameters */

/** A refusal or a failure, with a message for the reader. */
export class ApiError extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if no answer came
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string[]} steps
 * @param {Parameters} parameters Those that are empty are left out
 */
function join(steps, parameters) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value) query.set(name, String(value));
  }
  const path = steps.map(encodeURIComponent).join("/");
  return String(query) ? `${path}?${query}` : path;
}

/**
 * Beside the page, wherever a proxy has put that, and without any password in the page's own address.
 * @param {string[]} steps
 * @param {Parameters} [parameters]
 */
export function apiUrl(steps, parameters = {}) {
  return new URL(`v1/${join(steps, parameters)}`, location.origin + location.pathname).href;
}

/**
 * @param {string[]} steps
 * @param {Parameters} [parameters]
 */
export function viewUrl(steps, parameters = {}) {
  return `#/${join(steps, parameters)}`;
}

/**
 * @template T
 * @param {AbortSignal} signal
 * @param {string[]} steps
 * @param {Parameters} [parameters]
 * @returns {Promise<T>}
 */
export async function get(signal, steps, parameters = {}) {
  const response = await fetch(apiUrl(steps, parameters), { signal }).catch(() => null);
  const body = await response?.json().catch(() => null);
  if (response?.ok && body) return body;
  if (!response || response.ok) throw new ApiError("Accession cannot be reached. Check the connection.", 0);
  if (response.status === 401) throw new ApiError("You are no longer signed in. Reload the page.", 401);
  throw new ApiError(body?.detail ?? `The server answered with the status ${response.status}.`, response.status);
}

/**
 * Calls `look` every two seconds while the page can be seen, until the view is left.
 * @param {AbortSignal} signal
 * @param {() => Promise<void>} look
 * @param {HTMLElement} notice Says so while that fails
 */
export async function keepLooking(signal, look, notice) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, 2000));
    if (signal.aborted) return;
    if (document.hidden) continue;
    try {
      await look();
      notice.textContent = "";
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      notice.textContent = `This may be out of date. ${error.message}`;
    }
  }
}
