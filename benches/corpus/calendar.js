// Walks the calendar a day at a time, counting Fridays the 13th and checking Zeller's congruence.
function is_leap(year) {
    return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

function days_in(month, year) {
    if (month === 2) {
        return is_leap(year) ? 29 : 28;
    } else if (month === 4 || month === 6 || month === 9 || month === 11) {
        return 30;
    } else {
        return 31;
    }
}

function quotient(a, b) {
    return math_floor(a / b);
}

function zeller(day, month, year) {
    return month < 3
           ? zeller(day, month + 12, year - 1)
           : (day + quotient(13 * (month + 1), 5) + year + quotient(year, 4)
              - quotient(year, 100) + quotient(year, 400)) % 7;
}

const last_year = 1900 + 770;

function walk(day, month, year, weekday, unlucky) {
    return year > last_year ? unlucky
         : month > 12 ? walk(1, 1, year + 1, weekday, unlucky)
         : day > days_in(month, year) ? walk(1, month + 1, year, weekday, unlucky)
         : day === 1 && zeller(day, month, year) !== weekday ? -1
         : walk(day + 1, month, year, (weekday + 1) % 7, day === 13 && weekday === 6 ? unlucky + 1 : unlucky);
}

walk(1, 1, 1900, 2, 0);
