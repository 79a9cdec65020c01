// chapter=3
// A match of Connect Four. Red searches by negamax with alpha-beta pruning and scores the open lines of the board;
// yellow tries each move and plays random games to their end.
const games = 10; // size

const COLUMNS = 7;
const ROWS = 6;
const EMPTY = 0;
const RED = 1;
const YELLOW = 2;

const DEPTH = 4;
const PLAYOUTS = 25;
const WIN = 100000;
const CENTRE_FIRST = [3, 2, 4, 1, 5, 0, 6];
const DIRECTIONS = [[1, 0], [0, 1], [1, 1], [1, -1]];
const LINE_VALUE = [0, 1, 8, 40, 0];

let seed = 1974;
function random(bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

const board = [];
const heights = [];
let discs = 0;
let positions = 0;

function clear_board() {
    for (let c = 0; c < COLUMNS; c = c + 1) {
        board[c] = [];
        heights[c] = 0;
        for (let r = 0; r < ROWS; r = r + 1) {
            board[c][r] = EMPTY;
        }
    }
    discs = 0;
}

function opponent(player) {
    return player === RED ? YELLOW : RED;
}

function on_board(c, r) {
    return c >= 0 && c < COLUMNS && r >= 0 && r < ROWS;
}

function is_full() {
    return discs === COLUMNS * ROWS;
}

function drop(c, player) {
    board[c][heights[c]] = player;
    heights[c] = heights[c] + 1;
    discs = discs + 1;
}

function undo(c) {
    heights[c] = heights[c] - 1;
    board[c][heights[c]] = EMPTY;
    discs = discs - 1;
}

function legal_moves() {
    const moves = [];
    for (let i = 0; i < COLUMNS; i = i + 1) {
        if (heights[CENTRE_FIRST[i]] < ROWS) {
            moves[array_length(moves)] = CENTRE_FIRST[i];
        }
    }
    return moves;
}

function run_length(column, row, dc, dr) {
    const player = board[column][row];
    let count = 0;
    let c = column + dc;
    let r = row + dr;
    while (on_board(c, r) && board[c][r] === player) {
        count = count + 1;
        c = c + dc;
        r = r + dr;
    }
    return count;
}

// Whether the top disc of a column is one of four in a line.
function has_won(c) {
    const r = heights[c] - 1;
    for (let d = 0; d < 4; d = d + 1) {
        const dc = DIRECTIONS[d][0];
        const dr = DIRECTIONS[d][1];
        if (run_length(c, r, dc, dr) + run_length(c, r, -dc, -dr) >= 3) {
            return true;
        }
    }
    return false;
}

// Every line of four places, as [column, row, step across, step up].
const lines = [];
for (let c = 0; c < COLUMNS; c = c + 1) {
    for (let r = 0; r < ROWS; r = r + 1) {
        for (let d = 0; d < 4; d = d + 1) {
            const step = DIRECTIONS[d];
            if (on_board(c + 3 * step[0], r + 3 * step[1])) {
                lines[array_length(lines)] = [c, r, step[0], step[1]];
            }
        }
    }
}

function evaluate(player) {
    let score = 0;
    for (let i = 0; i < array_length(lines); i = i + 1) {
        const line = lines[i];
        let mine = 0;
        let theirs = 0;
        for (let k = 0; k < 4; k = k + 1) {
            const disc = board[line[0] + k * line[2]][line[1] + k * line[3]];
            if (disc === player) {
                mine = mine + 1;
            } else if (disc !== EMPTY) {
                theirs = theirs + 1;
            }
        }
        if (theirs === 0) {
            score = score + LINE_VALUE[mine];
        } else if (mine === 0) {
            score = score - LINE_VALUE[theirs];
        }
    }
    return score;
}

// Returns [score, move].
function negamax(player, depth, alpha, beta) {
    positions = positions + 1;
    if (is_full()) {
        return [0, -1];
    }
    if (depth === 0) {
        return [evaluate(player), -1];
    }
    const moves = legal_moves();
    let best = moves[0];
    for (let i = 0; i < array_length(moves) && alpha < beta; i = i + 1) {
        drop(moves[i], player);
        const score = has_won(moves[i]) ? WIN + depth : -negamax(opponent(player), depth - 1, -beta, -alpha)[0];
        undo(moves[i]);
        if (score > alpha) {
            alpha = score;
            best = moves[i];
        }
    }
    return [alpha, best];
}

// Plays a move and then random ones, takes them all back, and returns the winner.
function playout(first, mover) {
    const played = [first];
    let player = mover;
    drop(first, player);
    let won = has_won(first);
    while (!won && !is_full()) {
        const c = random(COLUMNS);
        if (heights[c] < ROWS) {
            player = opponent(player);
            drop(c, player);
            played[array_length(played)] = c;
            won = has_won(c);
        }
    }
    for (let i = array_length(played) - 1; i >= 0; i = i - 1) {
        undo(played[i]);
    }
    return won ? player : EMPTY;
}

function sampled_move(player) {
    const moves = legal_moves();
    let best = -1;
    let most = -1;
    for (let i = 0; i < array_length(moves); i = i + 1) {
        let points = 0;
        for (let p = 0; p < PLAYOUTS; p = p + 1) {
            const winner = playout(moves[i], player);
            points = points + (winner === player ? 2 : winner === EMPTY ? 1 : 0);
        }
        if (points > most) {
            most = points;
            best = moves[i];
        }
    }
    return best;
}

function play_game(starter) {
    clear_board();
    let player = starter;
    while (!is_full()) {
        const move = player === RED ? negamax(RED, DEPTH, -2 * WIN, 2 * WIN)[1] : sampled_move(YELLOW);
        drop(move, player);
        if (has_won(move)) {
            return player;
        }
        player = opponent(player);
    }
    return EMPTY;
}

const results = [0, 0, 0];
let total_moves = 0;
for (let game = 0; game < games; game = game + 1) {
    const winner = play_game(game % 2 === 0 ? RED : YELLOW);
    results[winner] = results[winner] + 1;
    total_moves = total_moves + discs;
}

display(results, "drawn, red, yellow:");
display(total_moves, "moves:");
positions;
