// Differential equations by Verlet and Runge-Kutta steps inside a half-interval search: float arithmetic.
const n = 200; // size

const dt = 0.01;

function half_interval(f, low, high) {
    const middle = (low + high) / 2;
    if (high - low < 0.000001) {
        return middle;
    } else if (f(middle) > 0) {
        return half_interval(f, low, middle);
    } else {
        return half_interval(f, middle, high);
    }
}

function gravity(x, y) {
    const squared = x * x + y * y;
    return -1 / (squared * math_sqrt(squared));
}

// How far from the sun a planet launched sideways at distance 1 is after half a turn.
function aphelion(speed) {
    function step(x, y, vx, vy) {
        const mid_x = x + vx * dt / 2;
        const mid_y = y + vy * dt / 2;
        const pull = gravity(mid_x, mid_y) * dt;
        const next_vx = vx + pull * mid_x;
        const next_vy = vy + pull * mid_y;
        return y < 0
               ? math_sqrt(x * x + y * y)
               : step(mid_x + next_vx * dt / 2, mid_y + next_vy * dt / 2, next_vx, next_vy);
    }
    return step(1, 0, 0, speed);
}

// The position after some steps of x'' = force(x, x').
function runge_kutta(force, x, v, steps) {
    if (steps === 0) {
        return x;
    } else {
        const a1 = force(x, v);
        const v2 = v + a1 * dt / 2;
        const a2 = force(x + v * dt / 2, v2);
        const v3 = v + a2 * dt / 2;
        const a3 = force(x + v2 * dt / 2, v3);
        const v4 = v + a3 * dt;
        const a4 = force(x + v3 * dt, v4);
        return runge_kutta(force,
                           x + (v + 2 * v2 + 2 * v3 + v4) * dt / 6,
                           v + (a1 + 2 * a2 + 2 * a3 + a4) * dt / 6,
                           steps - 1);
    }
}

function van_der_pol(damping) {
    return (x, v) => damping * (1 - x * x) * v - x;
}

function loop(i, total) {
    if (i > n) {
        return total;
    } else {
        const target = 1.5 + i / n;
        const speed = half_interval(s => aphelion(s) - target, 1, 1.3);
        return loop(i + 1, total + speed + runge_kutta(van_der_pol(target), 1, 0, 5000));
    }
}

math_round(1000000 * loop(1, 0));
