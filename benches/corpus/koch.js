// Measures Koch and dragon curves by recursive subdivision of their segments.
const height = math_sqrt(3) / 6;

function distance(x1, y1, x2, y2) {
    return math_sqrt((x2 - x1) * (x2 - x1) + (y2 - y1) * (y2 - y1));
}

function koch(measure, level, x1, y1, x2, y2) {
    if (level === 0) {
        return measure(x1, y1, x2, y2);
    } else {
        const dx = x2 - x1;
        const dy = y2 - y1;
        const px = x1 + dx / 2 - height * dy;
        const py = y1 + dy / 2 + height * dx;
        return koch(measure, level - 1, x1, y1, x1 + dx / 3, y1 + dy / 3) +
               koch(measure, level - 1, x1 + dx / 3, y1 + dy / 3, px, py) +
               koch(measure, level - 1, px, py, x2 - dx / 3, y2 - dy / 3) +
               koch(measure, level - 1, x2 - dx / 3, y2 - dy / 3, x2, y2);
    }
}

function trapezoid(x1, y1, x2, y2) {
    return (x2 - x1) * (y1 + y2) * 0.5;
}

function dragon_top(level, x1, y1, x2, y2) {
    const mx = (x1 + x2 + y1 - y2) / 2;
    const my = (y1 + y2 + x2 - x1) / 2;
    return level <= 0 ? my : math_max(dragon_top(level - 1, x1, y1, mx, my), dragon_top(level - 1, x2, y2, mx, my));
}

function survey(width) {
    return width === 0 ? 0
         : koch(distance, 5, 0, 0, width, 0) + koch(trapezoid, 5, 0, 0, width, 0) +
           dragon_top(10, 0, 0, width, 0) + survey(width - 1);
}

math_round(survey(50));
