// chapter=3
// Simulations with queues: supermarket tills, round-robin scheduling, page replacement and a ring road.
let seed = 8;
function between(lo, hi) {
    seed = (seed * 9301 + 49297) % 233280;
    return lo + math_floor(seed / 233280 * (hi - lo + 1));
}

function supermarket(customers) {
    const free_at = [0, 0, 0, 0, 0, 0];
    let now = 0;
    let waited = 0;
    let worst = 0;
    for (let c = 0; c < customers; c = c + 1) {
        now = now + between(0, 8);
        let till = 0;
        for (let t = 1; t < array_length(free_at); t = t + 1) {
            if (free_at[t] < free_at[till]) { till = t; }
        }
        const begins = math_max(now, free_at[till]);
        free_at[till] = begins + between(5, 40);
        waited = waited + (begins - now);
        worst = math_max(worst, begins - now);
    }
    return waited + worst;
}

const ARRIVED = 0;
const REMAINING = 1;
const TURNS = 2;
const CAPACITY = 32;
const ring = [];
let front = 0;
let waiting = 0;

function enqueue(job) {
    ring[(front + waiting) % CAPACITY] = job;
    waiting = waiting + 1;
}

function dequeue() {
    const job = ring[front];
    front = (front + 1) % CAPACITY;
    waiting = waiting - 1;
    return job;
}

function round_robin(jobs, quantum) {
    let clock = 0;
    let turnaround = 0;
    while (jobs > 0 || waiting > 0) {
        if (jobs > 0 && waiting < CAPACITY && between(1, 5) === 1) {
            enqueue([clock, between(1, 30), 0]);
            jobs = jobs - 1;
        }
        if (waiting === 0) {
            clock = clock + 1;
            continue;
        }
        const job = dequeue();
        const slice = math_min(quantum, job[REMAINING]);
        clock = clock + slice;
        job[REMAINING] = job[REMAINING] - slice;
        job[TURNS] = job[TURNS] + 1;
        if (job[REMAINING] > 0) {
            enqueue(job);
        } else {
            turnaround = turnaround + clock - job[ARRIVED] + job[TURNS];
        }
    }
    return turnaround;
}

// The frames are kept with the most recently used page first.
function page_faults(references) {
    const frames = [-1, -1, -1, -1, -1, -1, -1, -1, -1, -1];
    let faults = 0;
    for (let t = 0; t < references; t = t + 1) {
        const page = math_floor(t / 50) + between(0, 12);
        let at = 0;
        let hit = false;
        while (at < 9 && !hit) {
            if (frames[at] === page) { hit = true; } else { at = at + 1; }
        }
        if (frames[at] !== page) { faults = faults + 1; }
        for (let i = at; i > 0; i = i - 1) { frames[i] = frames[i - 1]; }
        frames[0] = page;
    }
    return faults;
}

function ring_road(ticks) {
    const cars = 40;
    const road = 220;
    const place = [];
    const speed = [];
    for (let i = 0; i < cars; i = i + 1) {
        place[i] = 5 * i;
        speed[i] = 0;
    }
    let travelled = 0;
    for (let t = 0; t < ticks; t = t + 1) {
        for (let i = 0; i < cars; i = i + 1) {
            const gap = (place[(i + 1) % cars] - place[i] - 1 + road) % road;
            speed[i] = math_min(speed[i] + 1, 5, gap);
            if (speed[i] > 0 && (t * 7 + i * i) % 5 === 0) { speed[i] = speed[i] - 1; }
        }
        for (let i = 0; i < cars; i = i + 1) {
            place[i] = (place[i] + speed[i]) % road;
            travelled = travelled + speed[i];
        }
    }
    return travelled;
}

supermarket(41000) + round_robin(9900, 4) + page_faults(30000) + ring_road(1600);
