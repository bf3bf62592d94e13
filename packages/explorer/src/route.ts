/** What `#/address/0x12…?tab=events` says: the page is `address`, and its subject is `0x12…`. */
export interface Route {
  page: string;
  subject: string;
  query: URLSearchParams;
}

export function currentRoute(): Route {
  const [path = "", query] = location.hash.replace(/^#\/?/, "").split("?");
  const [page = "", subject = ""] = path.split("/");
  return { page, subject, query: new URLSearchParams(query) };
}

/** The link to the same page with some query parameters set, or removed by `null`. */
export function withParameters(route: Route, changes: Record<string, string | number | null>): string {
  const query = new URLSearchParams(route.query);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) query.delete(name);
    else query.set(name, String(value));
  }
  const [path, search] = [[route.page, route.subject].filter(Boolean).join("/"), query.toString()];
  return search ? `#/${path}?${search}` : `#/${path}`;
}

export const withParameter = (route: Route, name: string, value: string | number | null): string => withParameters(route, { [name]: value });

/** A query parameter that counts something. Anything but digits is as if absent. */
export function countParameter(route: Route, name: string): number | undefined {
  const text = route.query.get(name) ?? "";
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}
