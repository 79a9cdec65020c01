local games = 10 -- size

local COLUMNS, ROWS = 7, 6
local EMPTY, RED, YELLOW = 0, 1, 2
local DEPTH, PLAYOUTS, WIN = 4, 25, 100000
local CENTRE_FIRST = { 4, 3, 5, 2, 6, 1, 7 }
local DIRECTIONS = { { 1, 0 }, { 0, 1 }, { 1, 1 }, { 1, -1 } }
local LINE_VALUE = { [0] = 0, 1, 8, 40, 0 }

local seed = 1974
local function random(bound)
  seed = seed * 48271 % 2147483647
  return seed % bound
end

local board, heights, discs, positions = {}, {}, 0, 0

local function clear_board()
  for c = 1, COLUMNS do
    board[c], heights[c] = {}, 0
    for r = 1, ROWS do board[c][r] = EMPTY end
  end
  discs = 0
end

local function opponent(player) return player == RED and YELLOW or RED end
local function on_board(c, r) return c >= 1 and c <= COLUMNS and r >= 1 and r <= ROWS end
local function is_full() return discs == COLUMNS * ROWS end

local function drop(c, player)
  heights[c] = heights[c] + 1
  board[c][heights[c]] = player
  discs = discs + 1
end

local function undo(c)
  board[c][heights[c]] = EMPTY
  heights[c] = heights[c] - 1
  discs = discs - 1
end

local function legal_moves()
  local moves = {}
  for i = 1, COLUMNS do
    if heights[CENTRE_FIRST[i]] < ROWS then moves[#moves + 1] = CENTRE_FIRST[i] end
  end
  return moves
end

local function run_length(column, row, dc, dr)
  local player, count, c, r = board[column][row], 0, column + dc, row + dr
  while on_board(c, r) and board[c][r] == player do
    count = count + 1
    c = c + dc
    r = r + dr
  end
  return count
end

local function has_won(c)
  local r = heights[c]
  for d = 1, 4 do
    local dc, dr = DIRECTIONS[d][1], DIRECTIONS[d][2]
    if run_length(c, r, dc, dr) + run_length(c, r, -dc, -dr) >= 3 then return true end
  end
  return false
end

local lines = {}
for c = 1, COLUMNS do
  for r = 1, ROWS do
    for _, step in ipairs(DIRECTIONS) do
      if on_board(c + 3 * step[1], r + 3 * step[2]) then lines[#lines + 1] = { c, r, step[1], step[2] } end
    end
  end
end

local function evaluate(player)
  local score = 0
  for i = 1, #lines do
    local line, mine, theirs = lines[i], 0, 0
    for k = 0, 3 do
      local disc = board[line[1] + k * line[3]][line[2] + k * line[4]]
      if disc == player then mine = mine + 1 elseif disc ~= EMPTY then theirs = theirs + 1 end
    end
    if theirs == 0 then score = score + LINE_VALUE[mine] elseif mine == 0 then score = score - LINE_VALUE[theirs] end
  end
  return score
end

local function negamax(player, depth, alpha, beta)
  positions = positions + 1
  if is_full() then return 0, -1 end
  if depth == 0 then return evaluate(player), -1 end
  local moves = legal_moves()
  local best = moves[1]
  for i = 1, #moves do
    drop(moves[i], player)
    local score = has_won(moves[i]) and WIN + depth or -negamax(opponent(player), depth - 1, -beta, -alpha)
    undo(moves[i])
    if score > alpha then alpha, best = score, moves[i] end
    if alpha >= beta then break end
  end
  return alpha, best
end

local function playout(first, player)
  local played = { first }
  drop(first, player)
  local won = has_won(first)
  while not won and not is_full() do
    local c = 1 + random(COLUMNS)
    if heights[c] < ROWS then
      player = opponent(player)
      drop(c, player)
      played[#played + 1] = c
      won = has_won(c)
    end
  end
  for i = #played, 1, -1 do undo(played[i]) end
  return won and player or EMPTY
end

local function sampled_move(player)
  local moves, best, most = legal_moves(), -1, -1
  for i = 1, #moves do
    local points = 0
    for _ = 1, PLAYOUTS do
      local winner = playout(moves[i], player)
      points = points + (winner == player and 2 or winner == EMPTY and 1 or 0)
    end
    if points > most then most, best = points, moves[i] end
  end
  return best
end

local function play_game(player)
  clear_board()
  while not is_full() do
    local move = player == RED and select(2, negamax(RED, DEPTH, -2 * WIN, 2 * WIN)) or sampled_move(YELLOW)
    drop(move, player)
    if has_won(move) then return player end
    player = opponent(player)
  end
  return EMPTY
end

local results, total_moves = { [EMPTY] = 0, [RED] = 0, [YELLOW] = 0 }, 0
for game = 1, games do
  local winner = play_game(game % 2 == 1 and RED or YELLOW)
  results[winner] = results[winner] + 1
  total_moves = total_moves + discs
end
print(string.format("drawn, red, yellow: [%d, %d, %d]\nmoves: %d\n%d",
  results[EMPTY], results[RED], results[YELLOW], total_moves, positions))
