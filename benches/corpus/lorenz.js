// Counts how often the Lorenz system changes wings, and estimates a Lyapunov exponent of the logistic map.
const sigma = 10;
const rho = 28;
const beta = 8 / 3;
const h = 0.002;

const fx = (x, y) => sigma * (y - x);
const fy = (x, y, z) => x * (rho - z) - y;
const fz = (x, y, z) => x * y - beta * z;

function midpoint_steps(x, y, z, t, end, switches) {
    if (t >= end) {
        return switches;
    } else {
        const mx = x + 0.5 * h * fx(x, y);
        const my = y + 0.5 * h * fy(x, y, z);
        const mz = z + 0.5 * h * fz(x, y, z);
        const nx = x + h * fx(mx, my);
        return midpoint_steps(nx, y + h * fy(mx, my, mz), z + h * fz(mx, my, mz), t + h, end,
                              x * nx < 0 ? switches + 1 : switches);
    }
}

function lyapunov(r, x, n, sum) {
    return n === 0 ? sum : lyapunov(r, r * x * (1 - x), n - 1, sum + math_log(math_abs(r - 2 * r * x)));
}

midpoint_steps(1, 1, 1, 0, 190, 0) + math_round(lyapunov(3.9, 0.3, 40000, 0) / 400) / 100;
