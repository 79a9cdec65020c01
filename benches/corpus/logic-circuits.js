// chapter=3
// Wires and gates with delays, driven by an agenda, add numbers.
let now = 0;

// After its label come the moments in order: each is a pair of a time and a queue of actions.
const agenda = list("agenda");

function schedule(delay, action) {
    const time = now + delay;
    const cell = list(action);
    function place(before) {
        const rest = tail(before);
        if (is_null(rest) || time < head(head(rest))) {
            set_tail(before, pair(pair(time, pair(cell, cell)), rest));
        } else if (time === head(head(rest))) {
            const queue = tail(head(rest));
            set_tail(tail(queue), cell);
            set_tail(queue, cell);
        } else {
            place(rest);
        }
    }
    place(agenda);
}

function settle() {
    while (!is_null(tail(agenda))) {
        const moment = head(tail(agenda));
        set_tail(agenda, tail(tail(agenda)));
        now = head(moment);
        for_each(action => action(), head(tail(moment)));
    }
}

function make_wire() {
    let level = 0;
    let watchers = null;
    function drive(new_level) {
        if (level !== new_level) {
            level = new_level;
            for_each(watcher => watcher(), watchers);
        }
    }
    function watch(watcher) {
        watchers = pair(watcher, watchers);
        watcher();
    }
    return message => message === "level" ? level
                      : message === "drive" ? drive
                      : message === "watch" ? watch
                      : error(message, "a wire cannot");
}

function gate(delay, logic) {
    return (a, b) => {
        const output = make_wire();
        function react() {
            const level = logic(a("level"), b("level"));
            schedule(delay, () => output("drive")(level));
        }
        a("watch")(react);
        b("watch")(react);
        return output;
    };
}

const and = gate(3, (a, b) => a === 1 && b === 1 ? 1 : 0);
const or = gate(4, (a, b) => a === 1 || b === 1 ? 1 : 0);
const nand = gate(2, (a, b) => 1 - a * b);
const xor = (a, b) => and(or(a, b), nand(a, b));

// A bus is a list of wires, the lowest bit first.
function adder(xs, ys, carry) {
    if (is_null(xs)) {
        return list(carry);
    }
    const half = xor(head(xs), head(ys));
    return pair(xor(half, carry), adder(tail(xs), tail(ys), or(and(head(xs), head(ys)), and(half, carry))));
}

function put_number(bus, n) {
    if (!is_null(bus)) {
        head(bus)("drive")(n % 2);
        put_number(tail(bus), math_floor(n / 2));
    }
}

const get_number = bus => accumulate((wire, higher) => wire("level") + 2 * higher, 0, bus);
const first = build_list(i => make_wire(), 16);
const second = build_list(i => make_wire(), 16);
const result = adder(first, second, make_wire());

for (let i = 1; i <= 3000; i = i + 1) {
    const a = i * 40503 % 65536;
    const b = i * i * 7 % 65536;
    put_number(first, a);
    put_number(second, b);
    settle();
    if (get_number(result) !== a + b) {
        error(i, "a wrong sum in round");
    }
}
now;
