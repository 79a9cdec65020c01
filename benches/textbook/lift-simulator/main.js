// chapter=3
// Lifts, floors and passengers are objects that send each other messages, on a clock driven by a queue of events.
// Three rules for choosing a lift are compared on the same day's traffic.
const n = 3000; // size

const floor_count = 16;
const lift_count = 4;
const capacity = 8;

function send(object, message, ...values) {
    return object(message)(...values);
}

function make_random(seed) {
    return limit => {
        seed = seed * 48271 % 2147483647;
        return seed % limit;
    };
}

// The events are a binary heap of pairs of a time and an action.
function make_clock() {
    const events = [];
    let count = 0;
    let now = 0;

    function after(delay, action) {
        const event = pair(now + delay, action);
        let place = count;
        count = count + 1;
        while (place > 0 && head(events[math_floor((place - 1) / 2)]) > head(event)) {
            const parent = math_floor((place - 1) / 2);
            events[place] = events[parent];
            place = parent;
        }
        events[place] = event;
    }
    function take_first() {
        const first = events[0];
        count = count - 1;
        const last = events[count];
        let place = 0;
        for (let child = 1; child < count; child = 2 * place + 1) {
            const earlier = child + 1 < count && head(events[child + 1]) < head(events[child]) ? child + 1 : child;
            if (head(last) <= head(events[earlier])) {
                break;
            }
            events[place] = events[earlier];
            place = earlier;
        }
        events[place] = last;
        return first;
    }
    function run() {
        while (count > 0) {
            const event = take_first();
            now = head(event);
            tail(event)();
        }
    }
    return message => message === "now" ? () => now
                      : message === "after" ? after
                      : message === "run" ? run
                      : error(message, "a clock cannot");
}

// A table from a name to the count, the sum and the greatest of its samples.
function make_statistics() {
    let records = null;
    function record_of(name, rest) {
        if (is_null(rest)) {
            records = pair(pair(name, [0, 0, 0]), records);
            return tail(head(records));
        }
        return head(head(rest)) === name ? tail(head(rest)) : record_of(name, tail(rest));
    }
    function sample(name, value) {
        const record = record_of(name, records);
        record[0] = record[0] + 1;
        record[1] = record[1] + value;
        record[2] = math_max(record[2], value);
    }
    return message => message === "sample" ? sample
                      : message === "summary" ? name => record_of(name, records)
                      : error(message, "statistics cannot");
}

function make_passenger(destination, clock, statistics) {
    let since = send(clock, "now");
    function end_stage(name) {
        const now = send(clock, "now");
        send(statistics, "sample", name, now - since);
        since = now;
    }
    return message => message === "destination" ? () => destination
                      : message === "board" ? () => end_stage("waiting")
                      : message === "leave" ? () => end_stage("riding")
                      : error(message, "a passenger cannot");
}

function make_floor() {
    let waiting = null;
    function arrive(passenger) {
        waiting = append(waiting, list(passenger));
    }
    function release(room) {
        if (room === 0 || is_null(waiting)) {
            return null;
        }
        const first = head(waiting);
        waiting = tail(waiting);
        return pair(first, release(room - 1));
    }
    return message => message === "arrive" ? arrive
                      : message === "release" ? release
                      : message === "is empty" ? () => is_null(waiting)
                      : error(message, "a floor cannot");
}

// A lift keeps its direction while it has a stop ahead.
function make_lift(floors, clock, statistics, call_again) {
    let level = 0;
    let direction = 1;
    let is_idle = true;
    let stops = null;
    let riders = null;

    function request(stop) {
        if (is_null(member(stop, stops))) {
            stops = pair(stop, stops);
        }
        if (is_idle) {
            is_idle = false;
            send(clock, "after", 1, step);
        }
    }
    function open_doors() {
        const here = level;
        const is_home = rider => send(rider, "destination") === here;
        for_each(rider => send(rider, "leave"), filter(is_home, riders));
        riders = filter(rider => !is_home(rider), riders);
        stops = remove(here, stops);
        for_each(rider => {
            send(rider, "board");
            riders = pair(rider, riders);
            request(send(rider, "destination"));
        }, send(floors[here], "release", capacity - length(riders)));
        send(statistics, "sample", "load", length(riders));
        if (!send(floors[here], "is empty")) {
            send(clock, "after", 15, () => call_again(here));
        }
    }
    function step() {
        if (is_null(stops)) {
            is_idle = true;
        } else if (!is_null(member(level, stops))) {
            open_doors();
            send(clock, "after", 8, step);
        } else {
            if (is_null(filter(stop => (stop - level) * direction > 0, stops))) {
                direction = -direction;
            }
            level = level + direction;
            send(clock, "after", 2, step);
        }
    }
    return message => message === "request" ? request
                      : message === "distance" ? stop => math_abs(stop - level)
                      : message === "is leaving" ? stop => !is_idle && (stop - level) * direction < 0
                      : message === "stops" ? () => length(stops)
                      : error(message, "a lift cannot");
}

function simulate(title, cost) {
    const clock = make_clock();
    const statistics = make_statistics();
    const random = make_random(2025);
    const floors = [];
    for (let level = 0; level < floor_count; level = level + 1) {
        floors[level] = make_floor();
    }
    function call(level) {
        const best = accumulate((lift, other) => cost(lift, level) < cost(other, level) ? lift : other, head(lifts), tail(lifts));
        send(best, "request", level);
    }
    const lifts = build_list(i => make_lift(floors, clock, statistics, call), lift_count);
    for (let i = 0; i < n; i = i + 1) {
        const origin = random(3) === 0 ? 0 : random(floor_count);
        const destination = (origin + 1 + random(floor_count - 1)) % floor_count;
        send(clock, "after", random(9 * n), () => {
            send(floors[origin], "arrive", make_passenger(destination, clock, statistics));
            call(origin);
        });
    }
    send(clock, "run");
    for_each(name => display(send(statistics, "summary", name), title + ", " + name), list("waiting", "riding", "load"));
    return send(clock, "now");
}

simulate("nearest", (lift, level) => send(lift, "distance", level)) +
simulate("least busy", (lift, level) => send(lift, "stops")) +
simulate("soonest", (lift, level) =>
    2 * send(lift, "distance", level) + 8 * send(lift, "stops") + (send(lift, "is leaving", level) ? 20 : 0));
