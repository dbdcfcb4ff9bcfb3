/** The kinds of problem. A code that has been released keeps its meaning. */

/** Of a `UsageError`. */
export type UsageCode =
  | "bad_option"
  | "unknown_option"
  | "conflicting_options"
  | "missing_option"
  | "bad_parameter"
  | "unknown_parameter"
  | "bad_argument"
  | "bad_callback"
  | "out_of_turn"
  | "unsupported"
  | "workers_disagree"
  | "closed";

/** Of a `DataError`. */
export type DataCode =
  | "bad_data"
  | "cannot_read"
  | "cannot_write"
  | "unknown_format"
  | "damaged_file"
  | "bad_encoding"
  | "bad_syntax"
  | "ambiguous"
  | "bad_cell"
  | "bad_column"
  | "missing_column"
  | "duplicate_column"
  | "missing_label"
  | "bad_label"
  | "bad_shape"
  | "no_rows"
  | "unseen_category"
  | "too_large"
  | "bad_model"
  | "unsupported_model"
  | "newer_version"
  | "bad_checkpoint"
  | "workers_disagree"
  | "diverged";

/** Of a `CopseWarning`. */
export type WarningCode =
  | "unseen_category"
  | "unused_entries"
  | "read_as_number"
  | "read_as_category"
  | "read_as_missing"
  | "quantity_as_text"
  | "skipped_index"
  | "sheet_chosen"
  | "dropped_rows"
  | "absent_key"
  | "bound_by_position"
  | "merged_categories"
  | "new_unit"
  | "identifier"
  | "lost_precision"
  | "incomplete_model"
  | "constant_model"
  | "no_score"
  | "missing_base_margins"
  | "over_budget";
