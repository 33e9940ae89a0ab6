/** The types in which a format describes a page to `findBlocks`. They are the same for every format. */
import type { BlockPart, CodePart, Fence, Listing, Margin, Span } from "../../model/page_parts.ts";

/** A comment that shares its lines with no other text. */
export interface Comment extends Span, Margin {
  readonly kind: "comment";
  /** The lines between its delimiters, without the margin. */
  readonly text: readonly string[];
}

/** One element of a page. Empty lines are not items. */
export type Item = Comment | CodePart | BlockPart | Span & { readonly kind: "heading" | "text" };

/** A page as its format has read it. */
export interface PageStructure {
  /** From top to bottom. */
  items: readonly Item[];
  /** The margin of the list item or quote that holds a code block. */
  marginAround(fence: Fence): Margin;
  /**
   * The index of the line after the output region that starts at this index, or the same index if none does.
   *
   * @throws {InputError} When the region is never closed.
   */
  regionEnd(index: number): number;
  /**
   * Describes a code block as a place that expected output can be written to.
   *
   * @param start The index of the first line of its body.
   * @param isInComment Whether the lines are the body of a hidden block.
   */
  listingOf(fence: Fence, start: number, isInComment: boolean): Listing;
}
