// chapter=3
// A university's registry. Students and courses are records held in arrays. Each term, requests for courses are
// granted in order of merit, marks are entered by student number, and the students are ranked again.
const terms = 12; // size

const STUDENTS = 3000;
const COURSES = 120;
const FACULTIES = 8;
const CREDITS_TO_GRADUATE = 70;

// A student.
const NUMBER = 0;
const FACULTY = 1;
const ABILITY = 2;
const CREDITS = 3;
const AVERAGE = 4;
const TRANSCRIPT = 5;

// A course.
const CODE = 0;
const WEIGHT = 1;
const SLOT = 2;
const SEATS = 3;
const ROSTER = 4;

// A line of a transcript.
const COURSE = 0;
const MARK = 1;

let seed = 1088;
function random(bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

function push(array, item) {
    array[array_length(array)] = item;
}

function select(array, keep) {
    const result = [];
    for (let i = 0; i < array_length(array); i = i + 1) {
        if (keep(array[i])) {
            push(result, array[i]);
        }
    }
    return result;
}

function exists(array, test) {
    for (let i = 0; i < array_length(array); i = i + 1) {
        if (test(array[i])) {
            return true;
        }
    }
    return false;
}

// A stable merge sort, which returns a new array.
function sorted(array, before) {
    function sort(low, high) {
        if (high - low === 1) {
            return [array[low]];
        }
        const middle = math_floor((low + high) / 2);
        const left = sort(low, middle);
        const right = sort(middle, high);
        const merged = [];
        let i = 0;
        let j = 0;
        for (let k = 0; k < high - low; k = k + 1) {
            if (i === middle - low || (j < high - middle && before(right[j], left[i]))) {
                merged[k] = right[j];
                j = j + 1;
            } else {
                merged[k] = left[i];
                i = i + 1;
            }
        }
        return merged;
    }
    return array_length(array) === 0 ? [] : sort(0, array_length(array));
}

// The students are kept in the order of their numbers.
function find_student(students, number) {
    let low = 0;
    let high = array_length(students) - 1;
    while (low <= high) {
        const middle = math_floor((low + high) / 2);
        const student = students[middle];
        if (student[NUMBER] === number) {
            return student;
        } else if (student[NUMBER] < number) {
            low = middle + 1;
        } else {
            high = middle - 1;
        }
    }
    return error(number, "no such student:");
}

let last_number = 100000;

function admit(students) {
    while (array_length(students) < STUDENTS) {
        last_number = last_number + 1 + random(9);
        push(students, [last_number, random(FACULTIES), 30 + random(40), 0, 0, []]);
    }
}

function make_courses() {
    const courses = [];
    for (let code = 0; code < COURSES; code = code + 1) {
        courses[code] = [code, 3 + random(4), random(12), 60 + random(90), []];
    }
    return courses;
}

function by_merit(a, b) {
    return a[AVERAGE] !== b[AVERAGE] ? a[AVERAGE] > b[AVERAGE] : a[CREDITS] > b[CREDITS];
}

// Returns the number of requests that were refused.
function enrol(student, courses) {
    const timetable = [];
    let refused = 0;
    for (let request = 0; request < 8 && array_length(timetable) < 4; request = request + 1) {
        const course = courses[(student[FACULTY] * 15 + random(40)) % COURSES];
        if (array_length(course[ROSTER]) >= course[SEATS]
            || exists(timetable, other => other[SLOT] === course[SLOT])
            || exists(student[TRANSCRIPT], line => line[COURSE] === course[CODE] && line[MARK] >= 50)) {
            refused = refused + 1;
        } else {
            push(timetable, course);
            push(course[ROSTER], student[NUMBER]);
        }
    }
    return refused;
}

// Marks a course's examination, and returns the median.
function examine(course, students) {
    const roster = course[ROSTER];
    const marks = [];
    for (let i = 0; i < array_length(roster); i = i + 1) {
        const student = find_student(students, roster[i]);
        marks[i] = student[ABILITY] + random(31);
        push(student[TRANSCRIPT], [course[CODE], marks[i]]);
        if (marks[i] >= 50) {
            student[CREDITS] = student[CREDITS] + course[WEIGHT];
        }
    }
    course[ROSTER] = [];
    return array_length(marks) === 0 ? 0 : sorted(marks, (a, b) => a < b)[math_floor(array_length(marks) / 2)];
}

function update_average(student, courses) {
    const transcript = student[TRANSCRIPT];
    let points = 0;
    let weights = 0;
    for (let i = 0; i < array_length(transcript); i = i + 1) {
        const weight = courses[transcript[i][COURSE]][WEIGHT];
        points = points + weight * transcript[i][MARK];
        weights = weights + weight;
    }
    student[AVERAGE] = weights === 0 ? 0 : points / weights;
}

function main() {
    const courses = make_courses();
    let students = [];
    let refused = 0;
    let medians = 0;
    let graduates = 0;
    let prizes = 0;
    for (let term = 0; term < terms; term = term + 1) {
        admit(students);
        const ranking = sorted(students, by_merit);
        for (let i = 0; i < STUDENTS; i = i + 1) {
            refused = refused + enrol(ranking[i], courses);
        }
        for (let c = 0; c < COURSES; c = c + 1) {
            medians = medians + examine(courses[c], students);
        }
        for (let i = 0; i < STUDENTS; i = i + 1) {
            update_average(students[i], courses);
        }
        for (let faculty = 0; faculty < FACULTIES; faculty = faculty + 1) {
            const best = sorted(select(students, s => s[FACULTY] === faculty), by_merit);
            for (let place = 0; place < 10; place = place + 1) {
                prizes = (prizes * 31 + best[place][NUMBER]) % 1000000007;
            }
        }
        graduates = graduates + array_length(select(students, s => s[CREDITS] >= CREDITS_TO_GRADUATE));
        students = select(students, s => s[CREDITS] < CREDITS_TO_GRADUATE && array_length(s[TRANSCRIPT]) < 28);
    }
    display(refused, "refused:");
    display(medians, "medians:");
    display(graduates, "graduates:");
    return prizes;
}

main();
