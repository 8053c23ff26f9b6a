import { expect } from 'vitest';
import { rowsOf } from '../support/rows.mjs';

export const ROWS = rowsOf({
  id: [1, 2, 3, 4, 5, 6],
  k: ['a', 'a', 'a', 'b', 'b', null],
  x: [1, 2, null, 2, 9, null],
  y: [1, 3, 4, null, 0, null],
  f: [0.5, 1, 1, 1, 1, 1],
  s: ['ab', 'c%', 'B1', null, 'ab', 'c%'],
  t: ['2025-01-31', '2025-02-30', '{"a":1}', '7', null, 'Jan 5 2025'],
  b: [true, false, true, true, null, null],
  mixed: [1, '1', 2.5, true, null, null],
  none: [null, null, null, null, null, null],
});

const [x, s, t] = ['x', 's', 't'].map((column) => ({ column }));
const pair = { column_A: 'x', column_B: 'y' };
const list = { column_list: ['x', 'y'] };
const seen = (value) => ({ observed_value: typeof value === 'number' ? expect.closeTo(value, 9) : value });

/** No id is 0, so the unexpected rows are those that the condition keeps. */
const keeps = (row_condition, condition_parser, rows) => [
  'column_values_to_be_in_set',
  { column: 'id', value_set: [0], row_condition, condition_parser },
  rows.length === 0,
  rows,
];
const compared = (name, operator, parameter) => ({ type: 'comparison', column: { name }, operator, parameter });
const quantiles = (allow_relative_error, succeeds, values) => [
  'column_quantile_values_to_be_between',
  {
    column: 'id',
    quantile_ranges: {
      quantiles: [0.5, 0.7],
      value_ranges: [
        [null, 3],
        [4, null],
      ],
    },
    allow_relative_error,
  },
  succeeds,
  seen({ quantiles: [0.5, 0.7], values }),
];

/** [type, kwargs, success, the unexpected rows or parts of the result] */
export const CASES = [
  ['column_values_to_be_between', { ...x, min_value: 1, max_value: 9, strict_min: true }, false, [0]],
  ['column_values_to_be_between', { ...x, min_value: null, max_value: 2, mostly: 0.75 }, true, [4]],
  [
    'column_values_to_be_between',
    { column: 'none', min_value: 1 },
    true,
    { missing_count: 6, unexpected_percent: null },
  ],
  ['column_values_to_be_in_set', { ...x, value_set: [true, '2', 9.0, 0.5, null] }, false, [1, 3]],
  ['column_values_to_be_in_set', { column: 'mixed', value_set: ['1', 2.5] }, false, [0, 3]],
  ['column_values_to_not_be_in_set', { ...s, value_set: ['ab', 1] }, false, [0, 4]],
  ['column_values_to_be_null', { ...x, mostly: 0.3 }, true, [0, 1, 3, 4]],
  ['column_values_to_not_be_null', { ...x, mostly: 0.7 }, false, [2, 5]],
  ['column_values_to_be_unique', x, false, [1, 3]],
  ['column_values_to_be_increasing', { ...x, strictly: true }, false, [3]],
  ['column_values_to_be_decreasing', x, false, [1, 4]],
  ['column_value_z_scores_to_be_less_than', { column: 'f', threshold: 2, double_sided: true }, false, [0]],
  ['column_value_z_scores_to_be_less_than', { column: 'f', threshold: 2, double_sided: false }, true, []],
  [
    'column_value_z_scores_to_be_less_than',
    { column: 'id', threshold: 1, double_sided: true, row_condition: 'id < 4' },
    false,
    [0, 2],
  ],
  [
    'column_value_z_scores_to_be_less_than',
    { column: 'f', threshold: 1, double_sided: true, row_condition: 'id > 1' },
    true,
    [],
  ],
  ['column_values_to_not_be_outliers', x, false, [4]],
  ['column_values_to_not_be_outliers', { ...x, method: 'std' }, true, []],
  ['column_values_to_match_regex', { ...s, regex: '(?i)b\\Z' }, false, [1, 2, 5]],
  ['column_values_to_match_regex', { column: 'f', regex: '\\.0' }, false, [0]],
  ['column_values_to_not_match_regex', { ...s, regex: '\\d' }, false, [2]],
  ['column_values_to_match_regex_list', { ...s, regex_list: ['a', 'b'], match_on: 'all' }, false, [1, 2, 5]],
  ['column_values_to_not_match_regex_list', { ...s, regex_list: ['a', '1'] }, false, [0, 2, 4]],
  ['column_values_to_match_like_pattern', { ...s, like_pattern: '_!%', escape: '!' }, false, [0, 2, 4]],
  ['column_values_to_not_match_like_pattern', { ...s, like_pattern: 'a%' }, false, [0, 4]],
  ['column_values_to_match_like_pattern_list', { ...s, like_pattern_list: ['a%', 'c%'] }, false, [2]],
  ['column_values_to_not_match_like_pattern_list', { ...s, like_pattern_list: ['%1', 'z'] }, false, [2]],
  ['column_value_lengths_to_be_between', { ...t, min_value: 7, strict_min: true }, false, [2, 3]],
  ['column_value_lengths_to_equal', { column: 'b', value: 4 }, false, [1]],
  ['column_values_to_match_strftime_format', { ...t, strftime_format: '%Y-%m-%d' }, false, [1, 2, 3, 5]],
  ['column_values_to_be_dateutil_parseable', { ...t, row_condition: 'id != 4' }, false, [1, 2]],
  ['column_values_to_be_json_parseable', t, false, [0, 1, 5]],
  ['column_values_to_match_json_schema', { ...t, json_schema: { type: 'object' } }, false, [0, 1, 3, 5]],
  ['column_values_to_be_of_type', { column: 'f', type_: 'int' }, false, seen('float64')],
  ['column_values_to_be_of_type', { ...s, type_: 'VARCHAR' }, true, []],
  ['column_values_to_be_in_type_list', { column: 'mixed', type_list: ['int', 'float'] }, false, [1, 3]],
  ['column_type_to_be', { column: 'id', type_: 'int64' }, true, seen('int64')],
  ['column_pair_values_a_to_be_greater_than_b', { ...pair, or_equal: true }, false, [1, 2, 3]],
  [
    'column_pair_values_to_be_equal',
    { ...pair, ignore_row_if: 'either_value_is_missing' },
    false,
    {
      unexpected_list: [
        [2, 3],
        [9, 0],
      ],
      missing_count: 3,
    },
  ],
  ['column_pair_values_to_be_equal', { ...pair, ignore_row_if: 'neither' }, false, [1, 2, 3, 4, 5]],
  ['column_pair_values_to_be_equal', { column_A: 'id', column_B: 'k', mostly: 0 }, true, [0, 1, 2, 3, 4, 5]],
  [
    'column_pair_values_to_be_in_set',
    {
      ...pair,
      value_pairs_set: [
        [1, 1],
        [2, null],
        [null, 4],
      ],
    },
    false,
    [1, 4],
  ],
  ['compound_columns_to_be_unique', { column_list: ['x', 'none'] }, false, [1, 3]],
  ['compound_columns_to_be_unique', { column_list: ['x', 'none'], ignore_row_if: 'never' }, false, [1, 2, 3, 5]],
  ['multicolumn_sum_to_equal', { ...list, sum_total: 2 }, false, [1, 2, 3, 4]],
  ['multicolumn_values_to_be_equal', { ...list, ignore_row_if: 'never' }, false, [1, 2, 3, 4]],
  ['select_column_values_to_be_unique_within_record', { ...list, ignore_row_if: 'never' }, false, [0, 5]],
  ['multicolumn_values_to_be_unique', list, false, { unexpected_list: [{ x: 1, y: 1 }] }],
  ['column_mean_to_be_between', { column: 'b', min_value: 0.75, strict_min: true }, false, seen(0.75)],
  ['column_mean_to_be_between', { column: 'none' }, false, seen(null)],
  ['column_median_to_be_between', { column: 'id', max_value: 3.5 }, true, seen(3.5)],
  ['column_stdev_to_be_between', { column: 'id' }, true, seen(Math.sqrt(3.5))],
  ['column_sum_to_be_between', { ...x, min_value: 14, max_value: 14 }, true, seen(14)],
  ['column_min_to_be_between', { ...s, min_value: 'a' }, false, seen('B1')],
  ['column_max_to_be_between', { ...x, max_value: 2, row_condition: 'k == "a"' }, true, seen(2)],
  ['column_unique_value_count_to_be_between', { ...x, min_value: 4 }, false, seen(3)],
  ['column_proportion_of_unique_values_to_be_between', { ...x, min_value: 0.7 }, true, seen(0.75)],
  ['column_proportion_of_non_null_values_to_be_between', { ...x, min_value: 0.7 }, false, seen(4 / 6)],
  quantiles(false, true, [3, 5]),
  quantiles('linear', false, [3.5, 4.5]),
  quantiles('lower', true, [3, 4]),
  quantiles('higher', false, [4, 5]),
  quantiles('midpoint', false, [3.5, 4.5]),
  ['column_most_common_value_to_be_in_set', { ...s, value_set: ['c%'], ties_okay: true }, true, seen(['ab', 'c%'])],
  ['column_most_common_value_to_be_in_set', { ...s, value_set: ['ab', 'c%'] }, false, seen(['ab', 'c%'])],
  [
    'column_distinct_values_to_be_in_set',
    { ...x, value_set: [1, 2] },
    false,
    { unexpected_count: 1, partial_unexpected_list: [9] },
  ],
  [
    'column_distinct_values_to_contain_set',
    { ...x, value_set: [1, 1.5] },
    false,
    { missing_count: 1, partial_missing_list: [1.5] },
  ],
  [
    'column_distinct_values_to_equal_set',
    { ...x, value_set: [9, 2, 1] },
    true,
    { missing_count: 0, unexpected_count: 0 },
  ],
  [
    'column_kl_divergence_to_be_less_than',
    { column: 'k', partition_object: { values: ['a'], weights: [1] }, tail_weight_holdout: 0.2, threshold: 0.1 },
    false,
    seen(0.6 * Math.log(0.6 / 0.8) + 0.4 * Math.log(0.4 / 0.2)),
  ],
  [
    'column_kl_divergence_to_be_less_than',
    { ...x, partition_object: { bins: [1, 2, 9], weights: [0.25, 0.75] }, threshold: 0 },
    true,
    seen(0),
  ],
  [
    'column_kl_divergence_to_be_less_than',
    { ...x, partition_object: { bins: [null, 2, 8], weights: [0.25, 0.75] }, threshold: 9 },
    false,
    seen(null),
  ],
  ['column_to_exist', { ...x, column_index: 3 }, true, {}],
  ['column_to_exist', { column: 'X' }, false, {}],
  ['table_row_count_to_be_between', { min_value: 3, row_condition: 'k == "b"' }, false, seen(2)],
  ['table_row_count_to_equal', { value: 6 }, true, seen(6)],
  ['table_column_count_to_be_between', { max_value: 9 }, false, seen(11)],
  ['table_column_count_to_equal', { value: 11 }, true, seen(11)],
  ['table_columns_to_match_set', { column_set: ['id', 'k'], exact_match: false }, true, {}],
  [
    'table_columns_to_match_set',
    { column_set: ['id', 'gone'] },
    false,
    { details: { mismatched: { missing: ['gone'] } } },
  ],
  ['table_columns_to_match_ordered_list', { column_list: Object.keys(ROWS[0]) }, true, seen(Object.keys(ROWS[0]))],
  keeps('x != 2', 'pandas', [0, 2, 4, 5]),
  keeps('~(x > 1) & k not in ["b"]', 'pandas', [0, 2, 5]),
  keeps('1 < `x` <= 2 | y.isnull()', 'pandas', [1, 3, 5]),
  keeps('-id % 3 == 1 and id // 2 >= 1', 'pandas', [1, 4]),
  keeps('s.str.contains(r"\\d", na=False) or (b and x.between(2, 3))', 'pandas', [2, 3]),
  keeps('x == "2" or k == 1 or k == None', 'pandas', []),
  keeps('s == "\'; drop table x; --"', 'pandas', []),
  keeps('col("x") >= 2', 'great_expectations', [1, 3, 4]),
  keeps('col("k").notNull()', 'great_expectations__experimental__', [0, 1, 2, 3, 4]),
  keeps('`k` <> "a"', 'spark', [3, 4]),
  keeps(
    { type: 'or', conditions: [compared('x', '>', 2), { type: 'nullity', column: { name: 'k' }, is_null: true }] },
    null,
    [4, 5],
  ),
  keeps(
    {
      type: 'and',
      conditions: [compared('k', 'NOT_IN', ['a']), { type: 'pass_through', pass_through_filter: 'id > 4' }],
    },
    null,
    [4, 5],
  ),
  keeps(
    { type: 'column_comparison', column: { name: 'x' }, operator: '!=', other_column: { name: 'y' } },
    null,
    [1, 4],
  ),
];

/** [type, kwargs, a part of the reason] */
export const PROBLEMS = [
  ['column_values_to_be_null', { column: 'gone' }, 'The column "gone" in BatchData does not exist'],
  ['column_values_to_be_null', { ...x, row_condition: 'gone > 1' }, '"gone"'],
  ['column_values_to_be_null', { ...x, row_condition: 'x > @limit' }, 'unexpected "@"'],
  ['column_values_to_be_null', { ...x, row_condition: 'x.shift(1) > 1' }, 'cannot call shift'],
  ['column_values_to_be_null', { ...x, mostley: 0.5 }, 'Did you mean "mostly"'],
  ['column_values_to_be_increasing', { ...t, parse_strings_as_datetimes: true }, 'parse_strings_as_datetimes'],
  ['column_values_to_be_between', x, 'cannot both be left out'],
  ['column_values_to_be_between', { ...s, min_value: 1 }, 'string'],
  ['column_values_to_match_regex', { ...s, regex: '(?>a)' }, 'atomic'],
  ['column_values_to_be_of_type', { ...x, type_: 'Money' }, 'no type is known by the name Money'],
  ['query_results_to_match_comparison', {}, 'cannot run expect_query_results_to_match_comparison'],
];
