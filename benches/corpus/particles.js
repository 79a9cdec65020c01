// chapter=3
// Small physics: balls bouncing in a box, a hanging rope, and spins of an Ising magnet.
const X = 0;
const Y = 1;
const VX = 2;
const VY = 3;
const DT = 0.02;

let noise = 2024;
function uniform() {
    noise = noise * 69621 % 2147483647;
    return noise / 2147483647;
}

function collide(a, b) {
    const dx = b[X] - a[X];
    const dy = b[Y] - a[Y];
    const d2 = dx * dx + dy * dy;
    if (d2 > 1) { return false; }
    const closing = ((a[VX] - b[VX]) * dx + (a[VY] - b[VY]) * dy) / d2;
    if (closing <= 0) { return false; }
    a[VX] = a[VX] - closing * dx;
    a[VY] = a[VY] - closing * dy;
    b[VX] = b[VX] + closing * dx;
    b[VY] = b[VY] + closing * dy;
    return true;
}

function box(frames) {
    const balls = [];
    for (let i = 0; i < 12; i = i + 1) {
        balls[i] = [10 * uniform(), 10 * uniform(), 8 * uniform() - 4, 8 * uniform() - 4];
    }
    let hits = 0;
    for (let frame = 0; frame < frames; frame = frame + 1) {
        for (let i = 0; i < array_length(balls); i = i + 1) {
            const ball = balls[i];
            ball[VY] = ball[VY] - 9.8 * DT;
            ball[X] = ball[X] + ball[VX] * DT;
            ball[Y] = ball[Y] + ball[VY] * DT;
            if (ball[X] < 0 && ball[VX] < 0 || ball[X] > 10 && ball[VX] > 0) { ball[VX] = -ball[VX]; }
            if (ball[Y] < 0) { ball[VY] = math_abs(ball[VY]); }
            for (let j = 0; j < i; j = j + 1) {
                if (collide(ball, balls[j])) { hits = hits + 1; }
            }
        }
    }
    return hits;
}

// Verlet integration, after which each link is pulled back towards length 1.
function rope(frames) {
    const n = 30;
    const px = [];
    const py = [];
    const ox = [];
    const oy = [];
    for (let i = 0; i < n; i = i + 1) {
        px[i] = i;
        ox[i] = i;
        py[i] = 0;
        oy[i] = 0;
    }
    while (frames > 0) {
        for (let i = 1; i < n; i = i + 1) {
            const x = px[i];
            const y = py[i];
            px[i] = x + (x - ox[i]) * 0.99;
            py[i] = y + (y - oy[i]) * 0.99 + 0.004;
            ox[i] = x;
            oy[i] = y;
        }
        for (let pass = 0; pass < 2; pass = pass + 1) {
            px[0] = 0;
            py[0] = 0;
            for (let i = 0; i + 1 < n; i = i + 1) {
                const dx = px[i + 1] - px[i];
                const dy = py[i + 1] - py[i];
                const pull = 0.5 - 0.5 / math_sqrt(dx * dx + dy * dy);
                px[i] = px[i] + dx * pull;
                py[i] = py[i] + dy * pull;
                px[i + 1] = px[i + 1] - dx * pull;
                py[i + 1] = py[i + 1] - dy * pull;
            }
        }
        frames = frames - 1;
    }
    return math_floor(100 * py[n - 1]);
}

function ising(sweeps) {
    const L = 16;
    const chance = [1, 0.17, 0.03];
    const spin = [];
    for (let i = 0; i < L; i = i + 1) {
        spin[i] = [];
        for (let j = 0; j < L; j = j + 1) { spin[i][j] = uniform() < 0.5 ? 1 : -1; }
    }
    let flips = 0;
    for (let s = 0; s < sweeps; s = s + 1) {
        for (let i = 0; i < L; i = i + 1) {
            const up = spin[(i + L - 1) % L];
            const down = spin[(i + 1) % L];
            for (let j = 0; j < L; j = j + 1) {
                const bond = spin[i][j] * (up[j] + down[j] + spin[i][(j + 1) % L] + spin[i][(j + L - 1) % L]);
                if (bond < 0 || uniform() < chance[bond / 2]) {
                    spin[i][j] = -spin[i][j];
                    flips = flips + 1;
                }
            }
        }
    }
    return flips;
}

box(3000) + rope(1300) + ising(480);
