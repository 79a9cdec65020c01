// chapter=3
// Mutable lists: a queue, a double-ended queue, a ring, and reversal in place.
function make_queue() { return pair(null, null); }
function is_empty(queue) { return is_null(head(queue)); }

function enqueue(queue, item) {
    const cell = pair(item, null);
    if (is_empty(queue)) {
        set_head(queue, cell);
    } else {
        set_tail(tail(queue), cell);
    }
    set_tail(queue, cell);
}

function dequeue(queue) {
    const cell = head(queue);
    set_head(queue, tail(cell));
    return head(cell);
}

// A link is pair(item, pair(previous, next)); a deque is a link that stands between its two ends.
const previous = link => head(tail(link));
const next = link => tail(tail(link));

function connect(a, b) {
    set_tail(tail(a), b);
    set_head(tail(b), a);
}

function make_deque() {
    const ends = pair("ends", pair(null, null));
    connect(ends, ends);
    return ends;
}

function add_last(deque, item) {
    const link = pair(item, pair(null, null));
    connect(previous(deque), link);
    connect(link, deque);
}

function unlink(link) {
    connect(previous(link), next(link));
}

function sum_of_window_maxima(values, width) {
    const candidates = make_deque();
    let index = 0;
    let sum = 0;
    for_each(value => {
        while (previous(candidates) !== candidates && tail(head(previous(candidates))) <= value) {
            unlink(previous(candidates));
        }
        add_last(candidates, pair(index, value));
        if (head(head(next(candidates))) <= index - width) {
            unlink(next(candidates));
        }
        sum = sum + tail(head(next(candidates)));
        index = index + 1;
    }, values);
    return sum;
}

function radix_sort(values) {
    for (let unit = 1; unit < 10000; unit = unit * 10) {
        const bins = build_list(digit => make_queue(), 10);
        for_each(value => enqueue(list_ref(bins, math_floor(value / unit) % 10), value), values);
        const all = make_queue();
        for_each(bin => {
            while (!is_empty(bin)) {
                enqueue(all, dequeue(bin));
            }
        }, bins);
        values = head(all);
    }
    return values;
}

function reverse_in_place(xs) {
    function turn(rest, done) {
        if (is_null(rest)) {
            return done;
        }
        const later = tail(rest);
        set_tail(rest, done);
        return turn(later, rest);
    }
    return turn(xs, null);
}

function last_pair(xs) {
    return is_null(tail(xs)) ? xs : last_pair(tail(xs));
}

function survivor(people, step) {
    let ring = last_pair(people);
    set_tail(ring, people);
    while (tail(ring) !== ring) {
        for (let i = 1; i < step; i = i + 1) {
            ring = tail(ring);
        }
        set_tail(ring, tail(tail(ring)));
    }
    return head(ring);
}

let checksum = 0;
for (let round = 1; round <= 80; round = round + 1) {
    const values = build_list(i => (i * i * 31 + i * round * 977) % 10000, 2000);
    const maxima = sum_of_window_maxima(values, 10 + round);
    checksum = (checksum * 31 + maxima + survivor(reverse_in_place(radix_sort(values)), 7)) % 1000000007;
}
checksum;
