// What `bootlab mark` sends, and how it is asked.

/**
 * @typedef {import("./dom.js").Tree} Tree
 * @typedef {{points: number | null, comment: string}} Mark
 * @typedef {Mark & {id: string, name: string, fingerprint: string, due: boolean, stale: boolean,
 *   unusable: number[]}} Row
 * @typedef {{name: string, kind: string, points: number, wording: Tree[], model: Tree[],
 *   code: string, picture: boolean, rows: Row[]}} Question
 * @typedef {{id: string, homework: string, command: string, again: string, problems: string[],
 *   questions: Question[]}} Course
 * @typedef {{typed: string, text: Tree[], work: string, pictures: number, file: string,
 *   notes: {text: string, detail: string, harmless: boolean}[]}} Answer
 */

export const GONE = 0;
export const CHANGED = 409;
export const UNAVAILABLE = 503;

/**
 * @param {string} question
 * @param {{id: string, fingerprint: string}} row
 */
export function answerPath(question, row, rest = "") {
  return `answer/${encodeURIComponent(question)}/${row.id}${rest}?of=${row.fingerprint}`;
}

/**
 * Never throws. A server that refuses the token is a later one, so ours is gone.
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<{data?: any, status: number, error: string}>}
 */
export async function ask(path, body, keepalive = false) {
  const headers = { "Content-Type": "application/json" };
  const options = body ? { method: "POST", headers, body: JSON.stringify(body), keepalive } : {};
  try {
    const response = await fetch(path, { ...options, signal: AbortSignal.timeout(30_000) });
    const { status } = response;
    if (response.ok) return { data: await response.json(), status, error: "" };
    if (status !== 403) {
      const { error } = await response.json().catch(() => ({}));
      return { status, error: error ?? `bootlab met error ${status}. See the terminal.` };
    }
  } catch {
    // There is no connection.
  }
  return { status: GONE, error: "bootlab mark is not answering." };
}
