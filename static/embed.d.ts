/** Types for `<tallyhouse-console>`, which `/embed.js` defines. */

export type Theme = "light" | "dark" | "auto";

/** Colours are opaque CSS colours, or a `light-dark()` pair of them. */
export interface Appearance {
  /** The default is `auto`. The element's `theme` attribute overrides it. */
  theme?: Theme;
  /** Links, primary buttons, focus rings and charts. */
  accent?: string;
  /** Text on the accent. The default is black or white, whichever suits `accent`. */
  accentText?: string;
  background?: string;
  /** Cards, tables, fields and dialogs. The default is `background`. */
  surface?: string;
  text?: string;
  mutedText?: string;
  border?: string;
  danger?: string;
  /** A `font-family` list of fonts that are installed on the user's device. */
  font?: string;
  /** A CSS length, such as `4px`. */
  radius?: string;
}

/** Gets an embed token from your backend. It is called at the start, and again when the token expires. */
export type FetchToken = () => string | Promise<string>;

export type ErrorCode = "missing_token" | "token_refused" | "wrong_origin" | "unreachable";

export interface TallyhouseConsoleEventMap extends Omit<HTMLElementEventMap, "error"> {
  ready: CustomEvent<null>;
  navigate: CustomEvent<{ page: string }>;
  error: CustomEvent<{ code: ErrorCode; message: string }>;
}

export interface TallyhouseConsole extends Omit<HTMLElement, "addEventListener" | "removeEventListener"> {
  fetchToken: FetchToken | undefined;
  /** The page on show, such as `/invoices?status=paid`. Set it to go to another. */
  page: string;
  /** Assign a new object to change it. */
  appearance: Appearance | undefined;
  /** Starts again on the same page, with a new token. */
  reload(): void;

  addEventListener<Type extends keyof TallyhouseConsoleEventMap>(
    type: Type,
    listener: (event: TallyhouseConsoleEventMap[Type]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(...parameters: Parameters<HTMLElement["addEventListener"]>): void;
  removeEventListener<Type extends keyof TallyhouseConsoleEventMap>(
    type: Type,
    listener: (event: TallyhouseConsoleEventMap[Type]) => void,
    options?: boolean | EventListenerOptions,
  ): void;
  removeEventListener(...parameters: Parameters<HTMLElement["removeEventListener"]>): void;
}

declare global {
  interface HTMLElementTagNameMap {
    "tallyhouse-console": TallyhouseConsole;
  }
}
