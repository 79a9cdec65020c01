// chapter=3
// An epidemic among people who wander about a square town. Each hour they are sorted into the cells of a grid, so
// that only neighbours are compared. The sick infect those near them and foul the air, which spreads and clears.
const hours = 360; // size

const PEOPLE = 1500;
const CELLS = 24;
const CELL_SIZE = 5;
const TOWN = CELLS * CELL_SIZE;
const REACH = 2.5;
const TOP_SPEED = 1.5;

const HEALTHY = 0;
const EXPOSED = 1;
const SICK = 2;
const IMMUNE = 3;

let seed = 1854;
function uniform() {
    seed = seed * 48271 % 2147483647;
    return seed / 2147483647;
}

// Person i is at (x[i], y[i]), and stays in state[i] for timer[i] more hours.
const x = [];
const y = [];
const vx = [];
const vy = [];
const state = [];
const timer = [];

let grid = [];
let air = [];
let lockdown = false;
let infections = 0;

function make_grid(content) {
    const rows = [];
    for (let r = 0; r < CELLS; r = r + 1) {
        rows[r] = [];
        for (let c = 0; c < CELLS; c = c + 1) {
            rows[r][c] = content();
        }
    }
    return rows;
}

function populate() {
    for (let i = 0; i < PEOPLE; i = i + 1) {
        x[i] = TOWN * uniform();
        y[i] = TOWN * uniform();
        vx[i] = uniform() - 0.5;
        vy[i] = uniform() - 0.5;
        state[i] = i < 20 ? SICK : HEALTHY;
        timer[i] = i < 20 ? 30 : 0;
    }
    air = make_grid(() => 0);
}

function cell_of(position) {
    return math_floor(position / CELL_SIZE);
}

function move(i) {
    vx[i] = vx[i] + 0.4 * (uniform() - 0.5);
    vy[i] = vy[i] + 0.4 * (uniform() - 0.5);
    const limit = lockdown || state[i] === SICK ? TOP_SPEED / 4 : TOP_SPEED;
    const speed = math_sqrt(vx[i] * vx[i] + vy[i] * vy[i]);
    if (speed > limit) {
        vx[i] = vx[i] * limit / speed;
        vy[i] = vy[i] * limit / speed;
    }
    if (x[i] + vx[i] < 0 || x[i] + vx[i] >= TOWN) {
        vx[i] = -vx[i];
    }
    if (y[i] + vy[i] < 0 || y[i] + vy[i] >= TOWN) {
        vy[i] = -vy[i];
    }
    x[i] = x[i] + vx[i];
    y[i] = y[i] + vy[i];
}

function sort_into_cells() {
    grid = make_grid(() => []);
    for (let i = 0; i < PEOPLE; i = i + 1) {
        const cell = grid[cell_of(y[i])][cell_of(x[i])];
        cell[array_length(cell)] = i;
    }
}

function expose(i) {
    state[i] = EXPOSED;
    timer[i] = 5 + math_floor(10 * uniform());
    infections = infections + 1;
}

function cough(i) {
    const row = cell_of(y[i]);
    const column = cell_of(x[i]);
    air[row][column] = air[row][column] + 1;
    for (let r = math_max(row - 1, 0); r <= math_min(row + 1, CELLS - 1); r = r + 1) {
        for (let c = math_max(column - 1, 0); c <= math_min(column + 1, CELLS - 1); c = c + 1) {
            const cell = grid[r][c];
            for (let k = 0; k < array_length(cell); k = k + 1) {
                const j = cell[k];
                const dx = x[j] - x[i];
                const dy = y[j] - y[i];
                if (dx * dx + dy * dy < REACH * REACH && state[j] === HEALTHY && uniform() < 0.05) {
                    expose(j);
                }
            }
        }
    }
}

function spread_air() {
    const next = make_grid(() => 0);
    for (let r = 1; r < CELLS - 1; r = r + 1) {
        for (let c = 1; c < CELLS - 1; c = c + 1) {
            next[r][c] = 0.5 * air[r][c] + 0.1 * (air[r - 1][c] + air[r + 1][c] + air[r][c - 1] + air[r][c + 1]);
        }
    }
    air = next;
}

function progress(i) {
    if (state[i] === HEALTHY) {
        if (uniform() < 0.001 * air[cell_of(y[i])][cell_of(x[i])]) {
            expose(i);
        }
    } else if (timer[i] > 0) {
        timer[i] = timer[i] - 1;
    } else if (state[i] === EXPOSED) {
        state[i] = SICK;
        timer[i] = 20 + math_floor(20 * uniform());
    } else if (state[i] === SICK) {
        state[i] = IMMUNE;
        timer[i] = 30 + math_floor(60 * uniform());
    } else {
        state[i] = HEALTHY;
    }
}

function census() {
    const counts = [0, 0, 0, 0];
    for (let i = 0; i < PEOPLE; i = i + 1) {
        counts[state[i]] = counts[state[i]] + 1;
    }
    return counts;
}

populate();
let peak = 0;
let hours_locked = 0;
for (let hour = 0; hour < hours; hour = hour + 1) {
    for (let i = 0; i < PEOPLE; i = i + 1) {
        move(i);
    }
    sort_into_cells();
    for (let i = 0; i < PEOPLE; i = i + 1) {
        if (state[i] === SICK) {
            cough(i);
        }
    }
    spread_air();
    for (let i = 0; i < PEOPLE; i = i + 1) {
        progress(i);
    }
    const sick = census()[SICK];
    peak = math_max(peak, sick);
    lockdown = sick > (lockdown ? PEOPLE / 5 : PEOPLE / 4);
    if (lockdown) {
        hours_locked = hours_locked + 1;
    }
}

display(peak, "most sick at once:");
display(hours_locked, "hours of lockdown:");
display(census(), "at the end:");
infections;
