/** What the user has said of a frame. */
export enum Annotation {
  Marked = 1,
  /** It is not dissected, so this has to be set before the first pass. */
  Ignored = 2,
  /** Relative times count from it, up to the next. */
  Reference = 4,
}
