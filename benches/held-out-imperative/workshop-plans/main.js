// chapter=3
// A workshop plans each week by dynamic programming: what to load on the van (knapsack), how to cut its bars
// (rod cutting), which jobs to take (weighted intervals), the order of its deliveries (Held-Karp), and how to share
// the work among its staff (linear partition, with a memo table).
const weeks = 48; // size

const NONE = -1;
const HUGE = 1000000000;

let seed = 1957;
function between(low, high) {
    seed = seed * 48271 % 2147483647;
    return low + seed % (high - low + 1);
}

function build_array(n, f) {
    const result = [];
    for (let i = 0; i < n; i = i + 1) {
        result[i] = f(i);
    }
    return result;
}

function max(a, b) {
    return a > b ? a : b;
}

function min(a, b) {
    return a < b ? a : b;
}

// Returns the numbers of the crates to load.
function load_van(weights, values, limit) {
    const n = array_length(weights);
    const best = [build_array(limit + 1, w => 0)];
    for (let i = 1; i <= n; i = i + 1) {
        best[i] = [];
        for (let w = 0; w <= limit; w = w + 1) {
            if (weights[i - 1] > w) {
                best[i][w] = best[i - 1][w];
            } else {
                best[i][w] = max(best[i - 1][w], best[i - 1][w - weights[i - 1]] + values[i - 1]);
            }
        }
    }
    const chosen = [];
    let room = limit;
    for (let i = n; i > 0; i = i - 1) {
        if (best[i][room] !== best[i - 1][room]) {
            chosen[array_length(chosen)] = i - 1;
            room = room - weights[i - 1];
        }
    }
    return chosen;
}

// prices[k] is the price of a piece of length k + 1, and each cut costs 2.
function cut_bar(prices, bar) {
    const revenue = [0];
    for (let rest = 1; rest <= bar; rest = rest + 1) {
        let best = 0;
        for (let piece = 1; piece <= rest && piece <= array_length(prices); piece = piece + 1) {
            best = max(best, prices[piece - 1] + revenue[rest - piece] - (piece < rest ? 2 : 0));
        }
        revenue[rest] = best;
    }
    return revenue[bar];
}

// A job is [start, finish, fee]. They are made in the order of their finish.
function make_jobs(n) {
    let time = 50;
    return build_array(n, i => {
        time = time + between(0, 5);
        return [time - between(1, 50), time, between(10, 200)];
    });
}

function count_finished_by(jobs, time) {
    let low = 0;
    let high = array_length(jobs);
    while (low < high) {
        const middle = math_floor((low + high) / 2);
        if (jobs[middle][1] <= time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

function best_fees(jobs) {
    const best = [0];
    for (let i = 0; i < array_length(jobs); i = i + 1) {
        best[i + 1] = max(best[i], jobs[i][2] + best[count_finished_by(jobs, jobs[i][0])]);
    }
    return best[array_length(jobs)];
}

// A set of stops is a number, with a binary digit for each. The last row of distances is the workshop's.
function shortest_round(distances) {
    const n = array_length(distances) - 1;
    const bit = [1];
    for (let i = 1; i <= n; i = i + 1) {
        bit[i] = 2 * bit[i - 1];
    }
    function has(set, stop) {
        return math_floor(set / bit[stop]) % 2 === 1;
    }
    const cost = build_array(bit[n], set => build_array(n, stop => HUGE));
    for (let stop = 0; stop < n; stop = stop + 1) {
        cost[bit[stop]][stop] = distances[n][stop];
    }
    for (let set = 1; set < bit[n]; set = set + 1) {
        for (let last = 0; last < n; last = last + 1) {
            if (cost[set][last] === HUGE) {
                continue;
            }
            for (let stop = 0; stop < n; stop = stop + 1) {
                if (!has(set, stop)) {
                    const larger = set + bit[stop];
                    cost[larger][stop] = min(cost[larger][stop], cost[set][last] + distances[last][stop]);
                }
            }
        }
    }
    let best = HUGE;
    for (let last = 0; last < n; last = last + 1) {
        best = min(best, cost[bit[n] - 1][last] + distances[last][n]);
    }
    return best;
}

// Each worker takes a run of tasks. Returns the least possible hours of the busiest one.
function share_work(hours, staff) {
    const n = array_length(hours);
    const before = [0];
    for (let i = 0; i < n; i = i + 1) {
        before[i + 1] = before[i] + hours[i];
    }
    const memo = build_array(staff + 1, k => build_array(n + 1, i => NONE));
    function busiest(workers, tasks) {
        if (workers === 1) {
            return before[tasks];
        }
        if (memo[workers][tasks] === NONE) {
            let best = HUGE;
            for (let split = 0; split <= tasks; split = split + 1) {
                best = min(best, max(busiest(workers - 1, split), before[tasks] - before[split]));
            }
            memo[workers][tasks] = best;
        }
        return memo[workers][tasks];
    }
    return busiest(staff, n);
}

let loaded = 0;
let sold = 0;
let fees = 0;
let driven = 0;
let overtime = 0;

for (let week = 0; week < weeks; week = week + 1) {
    const weights = build_array(60, i => between(5, 80));
    const values = build_array(60, i => weights[i] + between(1, 50));
    const chosen = load_van(weights, values, 900);
    for (let i = 0; i < array_length(chosen); i = i + 1) {
        loaded = loaded + values[chosen[i]];
    }
    sold = sold + cut_bar(build_array(60, k => 3 * k + between(1, 12)), 600);
    fees = fees + best_fees(make_jobs(2000));
    const xs = build_array(11, i => between(0, 99));
    const ys = build_array(11, i => between(0, 99));
    driven = driven + shortest_round(
        build_array(11, i => build_array(11, j => math_abs(xs[i] - xs[j]) + math_abs(ys[i] - ys[j]))));
    overtime = overtime + share_work(build_array(90, i => between(1, 9)), 8);
}

display(loaded, "loaded:");
display(sold, "sold:");
display(fees, "fees:");
display(driven, "driven:");
overtime;
