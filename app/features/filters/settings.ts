import { ProfileSetting } from "../../state/settings";
import { isFlag, isText, listOf, optional, shaped } from "../../state/shapes";

export interface NamedFilter {
  name: string;
  filter: string;
}

export interface SavedFilter extends NamedFilter {
  /** It has a button beside the filter bar, as well as its place in the menu. */
  isButton?: boolean;
}

const areFilters = listOf(shaped({ name: isText, filter: isText, isButton: optional(isFlag) }));

export const savedFilters = new ProfileSetting<SavedFilter[]>("savedFilters", [], areFilters);
export const macros = new ProfileSetting<NamedFilter[]>("macros", [], areFilters);
