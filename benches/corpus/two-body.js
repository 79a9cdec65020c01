// Two bodies attracting each other in a plane, stepped by the semi-implicit Euler method.
const G = 39.478;
const m1 = 1;
const m2 = 0.3;
const dt = 0.0001;

const square = x => x * x;

function energy(dx, dy, u1, v1, u2, v2) {
    const kinetic = 0.5 * m1 * (square(u1) + square(v1)) + 0.5 * m2 * (square(u2) + square(v2));
    return kinetic - G * m1 * m2 / math_sqrt(square(dx) + square(dy));
}

function advance(steps, x1, y1, u1, v1, x2, y2, u2, v2) {
    const dx = x2 - x1;
    const dy = y2 - y1;
    if (steps > 0) {
        const distance = math_sqrt(dx * dx + dy * dy);
        const magnitude = G * dt / (distance * distance * distance);
        const nu1 = u1 + dx * m2 * magnitude;
        const nv1 = v1 + dy * m2 * magnitude;
        const nu2 = u2 - dx * m1 * magnitude;
        const nv2 = v2 - dy * m1 * magnitude;
        return advance(steps - 1, x1 + dt * nu1, y1 + dt * nv1, nu1, nv1, x2 + dt * nu2, y2 + dt * nv2, nu2, nv2);
    } else {
        return energy(dx, dy, u1, v1, u2, v2);
    }
}

advance(150000, 0, 0, 0, -1.5, 1, 0, 0, 5);
