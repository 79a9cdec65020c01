local hours = 360 -- size

local PEOPLE, CELLS, CELL_SIZE, REACH, TOP_SPEED = 1500, 24, 5, 2.5, 1.5
local TOWN = CELLS * CELL_SIZE
local HEALTHY, EXPOSED, SICK, IMMUNE = 1, 2, 3, 4
local floor, sqrt, min, max = math.floor, math.sqrt, math.min, math.max

local seed = 1854
local function uniform()
  seed = seed * 48271 % 2147483647
  return seed / 2147483647
end

local x, y, vx, vy, state, timer = {}, {}, {}, {}, {}, {}
local grid, air
local lockdown, infections = false, 0

local function make_grid(content)
  local rows = {}
  for r = 1, CELLS do
    local row = {}
    for c = 1, CELLS do row[c] = content() end
    rows[r] = row
  end
  return rows
end

local function populate()
  for i = 1, PEOPLE do
    x[i] = TOWN * uniform()
    y[i] = TOWN * uniform()
    vx[i] = uniform() - 0.5
    vy[i] = uniform() - 0.5
    state[i] = i <= 20 and SICK or HEALTHY
    timer[i] = i <= 20 and 30 or 0
  end
  air = make_grid(function() return 0 end)
end

local function cell_of(position) return floor(position / CELL_SIZE) + 1 end

local function move(i)
  vx[i] = vx[i] + 0.4 * (uniform() - 0.5)
  vy[i] = vy[i] + 0.4 * (uniform() - 0.5)
  local limit = (lockdown or state[i] == SICK) and TOP_SPEED / 4 or TOP_SPEED
  local speed = sqrt(vx[i] * vx[i] + vy[i] * vy[i])
  if speed > limit then
    vx[i] = vx[i] * limit / speed
    vy[i] = vy[i] * limit / speed
  end
  if x[i] + vx[i] < 0 or x[i] + vx[i] >= TOWN then vx[i] = -vx[i] end
  if y[i] + vy[i] < 0 or y[i] + vy[i] >= TOWN then vy[i] = -vy[i] end
  x[i] = x[i] + vx[i]
  y[i] = y[i] + vy[i]
end

local function sort_into_cells()
  grid = make_grid(function() return {} end)
  for i = 1, PEOPLE do
    local cell = grid[cell_of(y[i])][cell_of(x[i])]
    cell[#cell + 1] = i
  end
end

local function expose(i)
  state[i] = EXPOSED
  timer[i] = 5 + floor(10 * uniform())
  infections = infections + 1
end

local function cough(i)
  local row, column = cell_of(y[i]), cell_of(x[i])
  air[row][column] = air[row][column] + 1
  for r = max(row - 1, 1), min(row + 1, CELLS) do
    for c = max(column - 1, 1), min(column + 1, CELLS) do
      local cell = grid[r][c]
      for k = 1, #cell do
        local j = cell[k]
        local dx, dy = x[j] - x[i], y[j] - y[i]
        if dx * dx + dy * dy < REACH * REACH and state[j] == HEALTHY and uniform() < 0.05 then expose(j) end
      end
    end
  end
end

local function spread_air()
  local new = make_grid(function() return 0 end)
  for r = 2, CELLS - 1 do
    for c = 2, CELLS - 1 do
      new[r][c] = 0.5 * air[r][c] + 0.1 * (air[r - 1][c] + air[r + 1][c] + air[r][c - 1] + air[r][c + 1])
    end
  end
  air = new
end

local function progress(i)
  if state[i] == HEALTHY then
    if uniform() < 0.001 * air[cell_of(y[i])][cell_of(x[i])] then expose(i) end
  elseif timer[i] > 0 then
    timer[i] = timer[i] - 1
  elseif state[i] == EXPOSED then
    state[i] = SICK
    timer[i] = 20 + floor(20 * uniform())
  elseif state[i] == SICK then
    state[i] = IMMUNE
    timer[i] = 30 + floor(60 * uniform())
  else
    state[i] = HEALTHY
  end
end

local function census()
  local counts = { 0, 0, 0, 0 }
  for i = 1, PEOPLE do counts[state[i]] = counts[state[i]] + 1 end
  return counts
end

populate()
local peak, hours_locked = 0, 0
for _ = 1, hours do
  for i = 1, PEOPLE do move(i) end
  sort_into_cells()
  for i = 1, PEOPLE do
    if state[i] == SICK then cough(i) end
  end
  spread_air()
  for i = 1, PEOPLE do progress(i) end
  local sick = census()[SICK]
  peak = max(peak, sick)
  lockdown = sick > (lockdown and PEOPLE / 5 or PEOPLE / 4)
  if lockdown then hours_locked = hours_locked + 1 end
end
print(string.format("most sick at once: %d\nhours of lockdown: %d\nat the end: [%s]\n%d",
  peak, hours_locked, table.concat(census(), ", "), infections))
