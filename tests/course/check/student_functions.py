"""Functions that a student might write, right and wrong, from the lessons alone.

Nothing here imports the checks, or the solutions of the ladder. Each wrong function is listed
with its step, and its name says what is wrong with it.
"""

import math
from collections import deque
from fractions import Fraction
from itertools import accumulate, permutations, product

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment, linprog, minimize_scalar

RIGHT, WRONG = {}, {}


def listed(where, step):
    def add(function):
        where[function.__name__] = step, function
        return function

    return add


def right(step):
    return listed(RIGHT, step)


def wrong(step):
    return listed(WRONG, step)


def rates(costs):
    return costs.earliness, costs.tardiness, costs.due_date, costs.completion


# The cost


@right("cost")
def cost(times, due_dates, costs):
    a, b, g, d = rates(costs)
    pairs = zip(accumulate(times), due_dates)
    return sum(a * max(0, due - C) + b * max(0, C - due) + g * due + d * C for C, due in pairs)


@right("cost")
def cost_that_empties_its_lists_and_prints(times, due_dates, costs):
    a, b, g, d = rates(costs)
    now = total = 0
    while times:
        now, due = now + times.pop(0), due_dates.pop(0)
        total += (a * (due - now) if due > now else b * (now - due)) + g * due + d * now
        print("so far", total)
    return np.float32(total)


@wrong("cost")
def cost_with_own_time_for_completion(times, due_dates, costs):
    return sum(cost([p], [due], costs) for p, due in zip(times, due_dates))


@wrong("cost")
def cost_with_earliness_and_tardiness_swapped(times, due_dates, costs):
    a, b, g, d = rates(costs)
    pairs = zip(accumulate(times), due_dates)
    return sum(b * max(0, due - C) + a * max(0, C - due) + g * due + d * C for C, due in pairs)


@wrong("cost")
def cost_without_max(times, due_dates, costs):
    a, b, g, d = rates(costs)
    pairs = zip(accumulate(times), due_dates)
    return sum(a * (due - C) + b * (C - due) + g * due + d * C for C, due in pairs)


@wrong("cost")
def cost_without_completion(times, due_dates, costs):
    return cost(times, due_dates, costs) - costs.completion * sum(accumulate(times))


@wrong("cost")
def cost_with_one_due_date_paid(times, due_dates, costs):
    return cost(times, due_dates, costs) - costs.due_date * sum(due_dates[1:])


@wrong("cost")
def cost_returned_inside_the_loop(times, due_dates, costs):
    for p, due in zip(times, due_dates):
        return cost([p], [due], costs)


@wrong("cost")
def cost_printed(times, due_dates, costs):
    print(cost(times, due_dates, costs))


# The critical position


def fraction(n, costs):
    return n * (costs.tardiness - costs.due_date) / (costs.earliness + costs.tardiness)


@right("critical_position")
def l_star(n, costs):
    return 0 if costs.due_date >= costs.tardiness else math.ceil(round(fraction(n, costs), 9))


@right("critical_position")
def l_star_by_slopes(n, costs):
    a, b, g, _ = (Fraction(str(x)) for x in rates(costs))
    return next(m for m in range(n + 1) if (a + b) * m >= n * (b - g))


@right("critical_position")
def l_star_as_the_paper_has_it(n, costs):
    if costs.earliness + costs.tardiness == 0:
        return 0
    return min(max(np.ceil(fraction(n, costs)), 0), n)


@wrong("critical_position")
def l_star_rounded_down(n, costs):
    return 0 if costs.due_date >= costs.tardiness else int(fraction(n, costs))


@wrong("critical_position")
def l_star_rounded_to_nearest(n, costs):
    return 0 if costs.due_date >= costs.tardiness else round(fraction(n, costs))


@wrong("critical_position")
def l_star_as_floor_plus_one(n, costs):
    return 0 if costs.due_date >= costs.tardiness else min(int(fraction(n, costs)) + 1, n)


@wrong("critical_position")
def l_star_below_zero(n, costs):
    return math.ceil(fraction(n, costs)) if costs.earliness + costs.tardiness else 0


@wrong("critical_position")
def l_star_dividing_by_zero(n, costs):
    return max(math.ceil(fraction(n, costs)), 0)


@wrong("critical_position")
def l_star_at_least_one(n, costs):
    return max(l_star(n, costs), 1)


# The due dates


@right("due_dates")
def due_dates(times, costs, rule):
    l = l_star(len(times), costs)
    if rule == "CON":
        return [sum(times[:l])] * len(times)
    if rule == "SLK":
        return [p + sum(times[: max(l - 1, 0)]) for p in times]
    return list(accumulate(times)) if l else [0] * len(times)


@right("due_dates")
def latest_due_dates_by_trial(times, costs, rule):
    ends = [0, *accumulate(times)][::-1]
    options = {
        "CON": [[end] * len(times) for end in ends],
        "SLK": [[end + p for p in times] for end in ends],
        "DIF": [list(accumulate(times)), [0] * len(times)],
    }
    return min(options[rule], key=lambda dates: round(cost(times, dates, costs), 9))


@right("due_dates")
def due_dates_in_the_middle_of_a_tie(times, costs, rule):
    ends = due_dates(times, costs, rule), latest_due_dates_by_trial(times, costs, rule)
    for first, last in zip(*ends):
        yield (first + last) / 2


@wrong("due_dates")
def due_dates_with_a_negative_slice(times, costs, rule):
    if rule == "SLK":
        return [p + sum(times[: l_star(len(times), costs) - 1]) for p in times]
    return due_dates(times, costs, rule)


@wrong("due_dates")
def due_dates_with_index_minus_one(times, costs, rule):
    if rule == "CON":
        return [list(accumulate(times))[l_star(len(times), costs) - 1]] * len(times)
    return due_dates(times, costs, rule)


@wrong("due_dates")
def due_dates_with_slack_to_the_end(times, costs, rule):
    if rule == "SLK":
        return [p + sum(times[: l_star(len(times), costs)]) for p in times]
    return due_dates(times, costs, rule)


@wrong("due_dates")
def due_dates_without_own_time(times, costs, rule):
    dates = due_dates(times, costs, rule)
    return [d - p for d, p in zip(dates, times)] if rule == "SLK" else dates


@wrong("due_dates")
def due_dates_always_on_time(times, costs, rule):
    return list(accumulate(times)) if rule == "DIF" else due_dates(times, costs, rule)


@wrong("due_dates")
def due_dates_of_sorted_times(times, costs, rule):
    times.sort()
    return due_dates(times, costs, rule)


@wrong("due_dates")
def due_dates_one_job_too_far(times, costs, rule):
    if rule == "CON":
        return [sum(times[: l_star(len(times), costs) + 1])] * len(times)
    return due_dates(times, costs, rule)


# The weights


def weight(j, n, costs, rule):
    a, b, g, d = rates(costs)
    smaller = {
        "CON": min(a * (j - 1) + g * n, b * (n - j + 1)),
        "SLK": min(a * j + g * n, b * (n - j)) + g,
        "DIF": min(g, b) * (n - j + 1),
    }
    return smaller[rule] + d * (n - j + 1)


@right("weights")
def weights(n, costs, rule):
    return [weight(j, n, costs, rule) for j in range(1, n + 1)]


@right("weights")
def weights_by_the_thought_experiment(n, costs, rule):
    def least(times):
        return cost(times, due_dates(times, costs, rule), costs)

    longer = [[1 + (h == j) for h in range(n)] for j in range(n)]
    return pd.Series([least(times) - least([1] * n) for times in longer], range(1, n + 1))


@right("weights")
def weights_in_a_dict(n, costs, rule):
    return {j: weight(j, n, costs, rule) for j in range(n, 0, -1)}


@wrong("weights")
def weights_counted_from_zero(n, costs, rule):
    return [weight(j, n, costs, rule) for j in range(n)]


@wrong("weights")
def weights_one_short(n, costs, rule):
    return [weight(j, n, costs, rule) for j in range(1, n)]


@wrong("weights")
def weights_without_the_extra_gamma(n, costs, rule):
    return [W - costs.due_date * (rule == "SLK") for W in weights(n, costs, rule)]


@wrong("weights")
def weights_with_the_misprint_in_4(n, costs, rule):
    found, l = weights(n, costs, rule), l_star(n, costs)
    if rule == "CON":
        found[l:] = [(n - j) * (costs.tardiness + costs.completion) for j in range(l + 1, n + 1)]
    return found


@wrong("weights")
def weights_with_gamma_for_epsilon(n, costs, rule):
    if rule == "DIF":
        return [(costs.due_date + costs.completion) * (n - j) for j in range(n)]
    return weights(n, costs, rule)


@wrong("weights")
def weights_with_slk_early_up_to_l(n, costs, rule):
    a, _, g, d = rates(costs)
    found, l = weights(n, costs, rule), l_star(n, costs)
    if rule == "SLK" and l:
        found[l - 1] = l * (a - d) + (n + 1) * (g + d)
    return found


@wrong("weights")
def weights_that_pile_up(n, costs, rule, found=[]):  # noqa: B006
    found.extend(weights(n, costs, rule))
    return found


# The linear model


@right("linear_resource")
def linear(jobs, i, j, W):
    u = jobs.max_resource[i] if jobs.resource_cost[i] < W * jobs.compression_rate[i] else 0
    return u, jobs.normal_time[i] * j**jobs.learning - jobs.compression_rate[i] * u


@right("linear_resource")
def linear_buying_on_a_tie(jobs, i, j, W):
    return list(linear(jobs, i, j, W + 1e-9))


@right("repaired_resource")
def repaired(jobs, i, j, W):
    u, p = linear(jobs, i, j, W)
    return (u, p) if p >= 0 else (u + p / jobs.compression_rate[i], 0)


@wrong("linear_resource")
def linear_without_the_rate(jobs, i, j, W):
    u = jobs.max_resource[i] if jobs.resource_cost[i] < W else 0
    return u, jobs.normal_time[i] * j**jobs.learning - jobs.compression_rate[i] * u


@wrong("linear_resource")
def linear_buying_at_a_loss(jobs, i, j, W):
    u = jobs.max_resource[i] - linear(jobs, i, j, W)[0]
    return u, jobs.normal_time[i] * j**jobs.learning - jobs.compression_rate[i] * u


@wrong("linear_resource")
def linear_learning_after_compression(jobs, i, j, W):
    u, p = linear(jobs, i, 1, W)
    return u, p * j**jobs.learning


@wrong("linear_resource")
def linear_with_time_first(jobs, i, j, W):
    return linear(jobs, i, j, W)[::-1]


@wrong("repaired_resource")
def repaired_time_only(jobs, i, j, W):
    u, p = linear(jobs, i, j, W)
    return u, max(p, 0)


@wrong("repaired_resource")
def repaired_by_buying_nothing(jobs, i, j, W):
    return linear(jobs, i, j, W if linear(jobs, i, j, W)[1] >= 0 else 0)


@wrong("repaired_resource")
def not_repaired(jobs, i, j, W):
    return linear(jobs, i, j, W)


def cell(jobs, i, j, W):
    u, p = linear(jobs, i, j, W)
    return W * p + jobs.resource_cost[i] * u


@right("matrix")
def matrix(jobs, W):
    return [[cell(jobs, i, j, w) for j, w in enumerate(W, 1)] for i in range(len(jobs))]


@right("matrix")
def matrix_by_broadcasting(jobs, W):
    net = jobs.resource_cost[:, None] - np.outer(jobs.compression_rate, W)
    learned = np.outer(jobs.normal_time, np.arange(1.0, len(W) + 1) ** jobs.learning)
    return pd.DataFrame(W * learned + np.minimum(net, 0) * jobs.max_resource[:, None])


@wrong("matrix")
def matrix_transposed(jobs, W):
    return list(zip(*matrix(jobs, W)))


@wrong("matrix")
def matrix_with_free_resources(jobs, W):
    return [[w * linear(jobs, i, j, w)[1] for j, w in enumerate(W, 1)] for i in range(len(jobs))]


@wrong("matrix")
def matrix_without_learning(jobs, W):
    return [[cell(jobs, i, 1, w) for w in W] for i in range(len(jobs))]


@wrong("matrix")
def matrix_of_one_shared_row(jobs, W):
    c = [[0] * len(W)] * len(W)
    for i, j in product(range(len(W)), repeat=2):
        c[i][j] = cell(jobs, i, j + 1, W[j])
    return c


@wrong("matrix")
def matrix_of_integers(jobs, W):
    return np.array(matrix(jobs, W), dtype=int)


@wrong("matrix")
def matrix_from_position_zero(jobs, W):
    return [[cell(jobs, i, j, w) for j, w in enumerate(W)] for i in range(len(jobs))]


# The Hungarian method


@right("reduce")
def reduce(c):
    c = np.array(c) - np.min(c, axis=0)
    return (c - c.min(axis=1, keepdims=True)).tolist()


@right("reduce")
def reduce_rows_first(c):
    return np.transpose(reduce(np.transpose(c)))


@wrong("reduce")
def reduce_only_columns(c):
    return np.array(c) - np.min(c, axis=0)


@wrong("reduce")
def reduce_by_the_original_minima(c):
    return np.array(c) - np.min(c, axis=0) - np.min(c, axis=1, keepdims=True)


@wrong("reduce")
def reduce_with_a_moving_minimum(c):
    for j, row in product(range(len(c)), c):
        row[j] -= min(other[j] for other in c)
    return [[x - min(row) for x in row] for row in c]


@right("tree")
def tree(t, job_in, root):
    predecessor, rows = {}, deque([root])
    while rows:
        row = rows.popleft()
        for col in range(len(t)):
            if t[row][col] == 0 and col not in predecessor:
                predecessor[col] = row
                if col not in job_in:
                    return predecessor
                rows.append(job_in[col])
    return predecessor


@right("tree")
def whole_tree_depth_first(t, job_in, root):
    predecessor = {}

    def visit(row):
        for col in reversed(range(len(t))):
            if t[row][col] == 0 and col not in predecessor:
                predecessor[col] = row
                if col in job_in:
                    visit(job_in[col])

    visit(root)
    return predecessor


@wrong("tree")
def tree_of_the_root_alone(t, job_in, root):
    return {col: root for col in range(len(t)) if t[root][col] == 0}


@wrong("tree")
def tree_that_overwrites(t, job_in, root):
    predecessor, rows = {}, [root]
    for row in rows:
        for col in range(len(t)):
            if t[row][col] == 0:
                predecessor[col] = row
                if col in job_in and job_in[col] not in rows:
                    rows.append(job_in[col])
    return predecessor


@wrong("tree")
def tree_that_takes_job_zero_for_none(t, job_in, root):
    return tree(t, {col: row for col, row in job_in.items() if row}, root)


@wrong("tree")
def tree_that_revisits(t, job_in, root):
    predecessor, rows = {}, [root]
    while rows:
        row = rows.pop()
        for col in range(len(t)):
            if t[row][col] == 0:
                predecessor.setdefault(col, row)
                if col in job_in:
                    rows.append(job_in[col])
    return predecessor


def moved(t, rows, columns, delta):
    places = range(len(t))
    return [[t[i][j] + delta * ((j in columns) - (i in rows)) for j in places] for i in places]


@right("update")
def update(t, rows, columns):
    delta = min(t[i][j] for i in rows for j in range(len(t)) if j not in columns)
    return moved(t, rows, columns, delta)


@wrong("update")
def update_only_the_rows(t, rows, columns):
    delta = min(t[i][j] for i in rows for j in range(len(t)) if j not in columns)
    return moved(t, rows, [], delta)


@wrong("update")
def update_by_the_least_of_the_rows(t, rows, columns):
    return moved(t, rows, columns, min(min(t[i]) for i in rows))


@wrong("update")
def update_by_the_least_positive_entry(t, rows, columns):
    return moved(t, rows, columns, min(x for row in t for x in row if x > 0))


@right("augment")
def augment(job_in, predecessor, free):
    column_of = {row: col for col, row in job_in.items()}
    while free is not None:
        job_in[free] = predecessor[free]
        free = column_of.get(predecessor[free])
    return job_in


@wrong("augment")
def augment_one_step(job_in, predecessor, free):
    return job_in | {free: predecessor[free]}


@wrong("augment")
def augment_the_whole_tree(job_in, predecessor, free):
    return job_in | predecessor


@wrong("augment")
def augment_stopping_at_column_zero(job_in, predecessor, free):
    column_of = {row: col for col, row in job_in.items()}
    job_in[free] = predecessor[free]
    while free := column_of.get(predecessor[free]):
        job_in[free] = predecessor[free]
    return job_in


@wrong("augment")
def augment_without_return(job_in, predecessor, free):
    augment(job_in, predecessor, free)


def hungarian_with(c, update=update, augment=augment):
    t, job_in = reduce(c), {}
    for root in range(len(c)):
        while set(found := tree(t, job_in, root)) <= set(job_in):
            t = update(t, [root, *(job_in[col] for col in found)], list(found))
        job_in = augment(job_in, found, min(set(found) - set(job_in)))
    return [job_in[col] for col in range(len(c))]


@right("assignment")
def hungarian(c):
    return hungarian_with(c)


@right("assignment")
def last_cheapest_permutation(c):
    orders = list(permutations(range(len(c))))[::-1]
    return min(orders, key=lambda order: sum(c[i][j] for j, i in enumerate(order)))


@right("assignment")
def assignment_by_scipy(c):
    return np.argsort(linear_sum_assignment(c)[1])


@right("assignment")
def assignment_for_arrays_only(c):
    return linear_sum_assignment(c.T)[1]


@right("assignment")
def assignment_by_the_programme_p1(c):
    n = len(c)
    once = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    x = linprog(np.ravel(c), A_eq=once, b_eq=np.ones(2 * n)).x.reshape(n, n)
    return map(float, x.argmax(axis=0))


@wrong("assignment")
def greedy_assignment(c):
    order = []
    for j in range(len(c)):
        order.append(min(set(range(len(c))) - set(order), key=lambda i: c[i][j]))
    return order


@wrong("assignment")
def assignment_inverted(c):
    return linear_sum_assignment(c)[1]


@wrong("assignment")
def assignment_counted_from_one(c):
    return [i + 1 for i in hungarian(c)]


@wrong("assignment")
def cheapest_cell_of_each_column(c):
    return np.argmin(c, axis=0)


@wrong("assignment")
def dearest_assignment(c):
    return hungarian(-np.array(c))


@wrong("assignment")
def assignment_with_its_cost(c):
    return hungarian(c), sum(c[i][j] for j, i in enumerate(hungarian(c)))


@wrong("assignment")
def hungarian_that_never_moves_a_price(c):
    return hungarian_with(c, update=update_by_the_least_of_the_rows)


@wrong("assignment")
def hungarian_with_a_short_path(c):
    return hungarian_with(c, augment=augment_one_step)


# The convex model


@right("factors")
def factors(jobs, W):
    k = jobs.exponent
    thetas = (jobs.resource_cost * jobs.normal_time) ** (k / (k + 1))
    return thetas, (w ** (1 / (k + 1)) * j ** (jobs.learning * k / (k + 1)) for j, w in pairs(W))


def pairs(W):
    return enumerate(W, start=1)


@wrong("factors")
def factors_with_square_roots(jobs, W):
    thetas = np.sqrt(jobs.resource_cost * jobs.normal_time)
    return thetas, [math.sqrt(w * j**jobs.learning) for j, w in pairs(W)]


@wrong("factors")
def factors_without_brackets(jobs, W):
    k = jobs.exponent
    return (jobs.resource_cost * jobs.normal_time) ** k / (k + 1), factors(jobs, W)[1]


@wrong("factors")
def factors_without_learning(jobs, W):
    return factors(jobs, W)[0], [w ** (1 / (jobs.exponent + 1)) for w in W]


@right("matching")
def matching(thetas, phis):
    order = np.empty(len(phis), int)
    order[np.argsort(phis)] = np.argsort(thetas)[::-1]
    return order


@right("matching")
def matching_by_assignment(thetas, phis):
    return hungarian(np.outer(thetas, phis))


@wrong("matching")
def matching_large_with_large(thetas, phis):
    return matching([-x for x in thetas], phis)


@wrong("matching")
def matching_that_ignores_phi(thetas, phis):
    return np.argsort(thetas)


@wrong("matching")
def matching_by_index_of_value(thetas, phis):
    falling, rising = sorted(thetas, reverse=True), sorted(phis)
    return [thetas.index(falling[rising.index(phi)]) for phi in phis]


@wrong("matching")
def matching_inverted(thetas, phis):
    return matching(phis, thetas)


@right("convex_resource")
def convex(jobs, i, j, W):
    k, w = jobs.exponent, jobs.normal_time[i] * j**jobs.learning
    u = (k * W * w**k / jobs.resource_cost[i]) ** (1 / (k + 1))
    return u, (w / u) ** k


@right("convex_resource")
def convex_by_search(jobs, i, j, W):
    def time(u):
        return (jobs.normal_time[i] * j**jobs.learning / u) ** jobs.exponent

    u = minimize_scalar(lambda u: W * time(u) + jobs.resource_cost[i] * u, bounds=(1e-6, 1e4)).x
    return u, time(u)


@wrong("convex_resource")
def convex_without_the_factor_k(jobs, i, j, W):
    return convex(jobs, i, j, W / jobs.exponent)


@wrong("convex_resource")
def convex_time_without_the_power(jobs, i, j, W):
    u, p = convex(jobs, i, j, W)
    return u, p ** (1 / jobs.exponent)


@wrong("convex_resource")
def convex_without_learning(jobs, i, j, W):
    return convex(jobs, i, 1, W)


# The two algorithms


def finish(jobs, costs, rule, order, model):
    W = weights(len(jobs), costs, rule)
    resources, times = zip(*[model(jobs, i, j, W[j - 1]) for j, i in pairs(order)])
    return order, resources, due_dates(times, costs, rule)


@right("algorithm_1")
def algorithm_1(jobs, costs, rule):
    order = hungarian(matrix(jobs, weights(len(jobs), costs, rule)))
    return finish(jobs, costs, rule, order, linear)


@right("algorithm_1")
def algorithm_1_by_brute_force(jobs, costs, rule):
    p, v = jobs.normal_time.tolist(), jobs.resource_cost.tolist()
    rate, limit = jobs.compression_rate.tolist(), jobs.max_resource.tolist()

    def plans():
        for order in permutations(range(len(jobs))):
            for us in product(*[(0, limit[i]) for i in order]):
                times = [p[i] * j**jobs.learning - rate[i] * us[j - 1] for j, i in pairs(order)]
                dates = due_dates(times, costs, rule)
                spent = sum(v[i] * u for i, u in zip(order, us))
                yield cost(times, dates, costs) + spent, order, us, dates

    return min(plans())[1:]


@wrong("algorithm_1")
def algorithm_1_with_resources_by_job(jobs, costs, rule):
    order, resources, dates = algorithm_1(jobs, costs, rule)
    return order, [resources[order.index(i)] for i in range(len(jobs))], dates


@wrong("algorithm_1")
def algorithm_1_with_dates_from_normal_times(jobs, costs, rule):
    order, resources, _ = algorithm_1(jobs, costs, rule)
    return order, resources, due_dates([jobs.normal_time[i] for i in order], costs, rule)


@wrong("algorithm_1")
def algorithm_1_returning_times(jobs, costs, rule):
    order, resources, dates = algorithm_1(jobs, costs, rule)
    W = weights(len(jobs), costs, rule)
    return order, [linear(jobs, i, j, W[j - 1])[1] for j, i in pairs(order)], dates


@wrong("algorithm_1")
def algorithm_1_always_con(jobs, costs, rule):
    return algorithm_1(jobs, costs, "CON")


@wrong("algorithm_1")
def algorithm_1_by_spt(jobs, costs, rule):
    return finish(jobs, costs, rule, np.argsort(jobs.normal_time), linear)


@wrong("algorithm_1")
def algorithm_1_inverted(jobs, costs, rule):
    return finish(jobs, costs, rule, np.argsort(algorithm_1(jobs, costs, rule)[0]), linear)


@right("algorithm_2")
def algorithm_2(jobs, costs, rule):
    thetas, phis = factors(jobs, weights(len(jobs), costs, rule))
    return finish(jobs, costs, rule, matching(thetas, list(phis)), convex)


@right("algorithm_2")
def algorithm_2_by_brute_force(jobs, costs, rule):
    def total(plan):
        order, us, dates = plan
        times = [jobs.time(i, j, us[j - 1]) for j, i in pairs(order)]
        return cost(times, dates, costs) + jobs.resource_cost[list(order)] @ us

    plans = (finish(jobs, costs, rule, order, convex) for order in permutations(range(len(jobs))))
    return dict(zip(["sequence", "resources", "due_dates"], min(plans, key=total)))


@wrong("algorithm_2")
def algorithm_2_sorting_by_workload(jobs, costs, rule):
    phis = list(factors(jobs, weights(len(jobs), costs, rule))[1])
    return finish(jobs, costs, rule, matching(jobs.normal_time, phis), convex)


@wrong("algorithm_2")
def algorithm_2_sorting_by_weight(jobs, costs, rule):
    W = weights(len(jobs), costs, rule)
    return finish(jobs, costs, rule, matching(factors(jobs, W)[0], W), convex)


@wrong("algorithm_2")
def algorithm_2_right_only_at_k_1(jobs, costs, rule):
    order = algorithm_2(jobs, costs, rule)[0]
    return finish(jobs, costs, rule, order, convex_without_the_factor_k)


@wrong("algorithm_2")
def algorithm_2_returning_the_sequence(jobs, costs, rule):
    return algorithm_2(jobs, costs, rule)[0]
