// chapter=2
// A shop's web log is analysed a day at a time. A day's clicks are sorted by visitor, cut into sessions, and turned
// into moves from page to page, which are sorted again and counted. Only a short report outlives the day.
const days = 13; // size

const CLICKS = 12000;
const VISITORS = 900;
const PAGES = 60;
const PATIENCE = 2200;

function scramble(x) {
    return (x * x + 12345) % 1000003;
}

function noise(day, i, field) {
    return scramble(scramble((day * 7919 + i * 104729 + field * 611953) % 1000003) + i);
}

function make_click(visitor, time, page, spent) {
    return pair(pair(visitor, time), pair(page, spent));
}
function visitor_of(click) { return head(head(click)); }
function time_of(click) { return tail(head(click)); }
function page_of(click) { return head(tail(click)); }
function spent_of(click) { return tail(tail(click)); }

// The clicks of a day, in the order of their times. Low pages are the popular ones, and page 0 is the till.
function read_log(day) {
    return build_list(i => {
        const page = noise(day, i, 1) % (1 + noise(day, i, 2) % PAGES);
        return make_click(noise(day, i, 0) % VISITORS, 2 * i, page, page === 0 ? noise(day, i, 3) % 90 : 0);
    }, CLICKS);
}

function fold_left(f, result, xs) {
    return is_null(xs) ? result : fold_left(f, f(result, head(xs)), tail(xs));
}

function reverse_onto(xs, ys) {
    return is_null(xs) ? ys : reverse_onto(tail(xs), pair(head(xs), ys));
}

function take(xs, n) {
    return n === 0 || is_null(xs) ? null : pair(head(xs), take(tail(xs), n - 1));
}

// A stable merge sort, from the bottom up.
function sort_by(key, items) {
    function merge(xs, ys, done) {
        return is_null(xs)
               ? reverse_onto(done, ys)
               : is_null(ys)
               ? reverse_onto(done, xs)
               : key(head(ys)) < key(head(xs))
               ? merge(xs, tail(ys), pair(head(ys), done))
               : merge(tail(xs), ys, pair(head(xs), done));
    }
    function merge_pairs(runs, done) {
        return is_null(runs) || is_null(tail(runs))
               ? reverse_onto(done, runs)
               : merge_pairs(tail(tail(runs)), pair(merge(head(runs), head(tail(runs)), null), done));
    }
    function merge_all(runs) {
        return is_null(tail(runs)) ? head(runs) : merge_all(merge_pairs(runs, null));
    }
    return is_null(items) ? null : merge_all(map(x => pair(x, null), items));
}

// Cuts a list wherever two neighbours do not belong together.
function group(together, items) {
    function iter(xs, current, groups) {
        return is_null(xs)
               ? reverse(pair(reverse(current), groups))
               : together(head(current), head(xs))
               ? iter(tail(xs), pair(head(xs), current), groups)
               : iter(tail(xs), pair(head(xs), null), pair(reverse(current), groups));
    }
    return is_null(items) ? null : iter(tail(items), pair(head(items), null), null);
}

function sessions_of(clicks) {
    return group((a, b) => visitor_of(a) === visitor_of(b) && time_of(b) - time_of(a) <= PATIENCE,
                 sort_by(visitor_of, clicks));
}

function duration(session) {
    return time_of(list_ref(session, length(session) - 1)) - time_of(head(session));
}

function takings(session) {
    return fold_left((sum, click) => sum + spent_of(click), 0, session);
}

// A move is a pair of pages.
function add_moves(moves, session) {
    return is_null(tail(session))
           ? moves
           : add_moves(pair(pair(page_of(head(session)), page_of(head(tail(session)))), moves), tail(session));
}

function move_code(move) {
    return head(move) * PAGES + tail(move);
}

// Pairs of a key and how many items have it, the commonest first.
function ranking(key, items) {
    const groups = group((a, b) => key(a) === key(b), sort_by(key, items));
    return sort_by(entry => -tail(entry), map(g => pair(key(head(g)), length(g)), groups));
}

function median(numbers) {
    return list_ref(sort_by(x => x, numbers), math_floor(length(numbers) / 2));
}

function report(day) {
    const clicks = read_log(day);
    const sessions = sessions_of(clicks);
    const buying = filter(session => takings(session) > 0, sessions);
    const moves = ranking(move_code, fold_left(add_moves, null, sessions));
    const entrances = ranking(session => page_of(head(session)), buying);
    const figures = list(length(sessions), length(buying), median(map(duration, sessions)), takings(clicks));
    return append(figures, map(entry => head(entry) + tail(entry), append(take(moves, 10), take(entrances, 5))));
}

function digest(hash, numbers) {
    return fold_left((h, x) => (h * 31 + x) % 1000000007, hash, numbers);
}

const reports = map(report, enum_list(1, days));
display(fold_left((sum, r) => sum + head(r), 0, reports), "sessions:");
fold_left(digest, 0, reports);
