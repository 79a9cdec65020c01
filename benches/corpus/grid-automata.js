// chapter=3
// Grids that evolve: heat in a plate, a toppling sandpile, Brian's Brain on a torus, and Langton's ant.
const W = 32;
const H = 24;

function flat(value) {
    const g = [];
    for (let i = 0; i < W * H; i = i + 1) { g[i] = value; }
    return g;
}

function heat(steps) {
    let u = flat(0);
    let v = flat(0);
    for (let x = 0; x < W; x = x + 1) {
        u[x] = 100;
        v[x] = 100;
    }
    for (let t = 0; t < steps; t = t + 1) {
        for (let y = 1; y < H - 1; y = y + 1) {
            for (let x = 1; x < W - 1; x = x + 1) {
                const i = y * W + x;
                v[i] = u[i] + 0.2 * (u[i - 1] + u[i + 1] + u[i - W] + u[i + W] - 4 * u[i]);
            }
        }
        const old = u;
        u = v;
        v = old;
    }
    return math_floor(1000 * u[5 * W + 16]);
}

function sandpile(grains) {
    const pile = flat(0);
    pile[12 * W + 16] = grains;
    let topplings = 0;
    let stable = false;
    while (!stable) {
        stable = true;
        for (let y = 0; y < H; y = y + 1) {
            for (let x = 0; x < W; x = x + 1) {
                if (pile[y * W + x] < 4) { continue; }
                const share = math_floor(pile[y * W + x] / 4);
                pile[y * W + x] = pile[y * W + x] % 4;
                if (x > 0) { pile[y * W + x - 1] = pile[y * W + x - 1] + share; }
                if (x < W - 1) { pile[y * W + x + 1] = pile[y * W + x + 1] + share; }
                if (y > 0) { pile[(y - 1) * W + x] = pile[(y - 1) * W + x] + share; }
                if (y < H - 1) { pile[(y + 1) * W + x] = pile[(y + 1) * W + x] + share; }
                topplings = topplings + 1;
                stable = false;
            }
        }
    }
    return topplings;
}

const OFF = 0;
const FIRING = 1;
const RESTING = 2;

function brain(generations) {
    let cells = [];
    for (let r = 0; r < H; r = r + 1) {
        cells[r] = [];
        for (let c = 0; c < W; c = c + 1) { cells[r][c] = (r * r * 7 + c * c * c) % 11 < 2 ? FIRING : OFF; }
    }
    let births = 0;
    for (let g = 0; g < generations; g = g + 1) {
        const next = [];
        for (let r = 0; r < H; r = r + 1) {
            next[r] = [];
            for (let c = 0; c < W; c = c + 1) {
                if (cells[r][c] !== OFF) {
                    next[r][c] = cells[r][c] === FIRING ? RESTING : OFF;
                    continue;
                }
                let firing = 0;
                for (let dr = -1; dr <= 1; dr = dr + 1) {
                    for (let dc = -1; dc <= 1; dc = dc + 1) {
                        if (cells[(r + dr + H) % H][(c + dc + W) % W] === FIRING) { firing = firing + 1; }
                    }
                }
                next[r][c] = firing === 2 ? FIRING : OFF;
                births = births + next[r][c];
            }
        }
        cells = next;
    }
    return births;
}

function ant(steps) {
    const black = flat(false);
    let x = 16;
    let y = 12;
    let heading = 0;
    for (let t = 0; t < steps; t = t + 1) {
        const here = x + W * y;
        heading = (heading + (black[here] ? 3 : 1)) % 4;
        black[here] = !black[here];
        if (heading === 0) {
            y = y === 0 ? H - 1 : y - 1;
        } else if (heading === 1) {
            x = (x + 1) % W;
        } else if (heading === 2) {
            y = (y + 1) % H;
        } else {
            x = x === 0 ? W - 1 : x - 1;
        }
    }
    return x * H + y;
}

heat(200) + sandpile(1800) + brain(26) + ant(180000);
