-- tvm's languages for Neovim 0.7 or later. Copy this file to ~/.config/nvim/plugin/.

local group = vim.api.nvim_create_augroup("tvm", {})

--- Other `.js` files stay JavaScript; `:set filetype=source` makes any file Source.
---@param event { buf: integer, file: string }
local function detect(event)
  local extension = event.file:match("%.(%w+)$"):lower()
  local first_line = vim.api.nvim_buf_get_lines(event.buf, 0, 1, false)[1] or ""
  local language = extension == "js" and "source" or extension
  local is_ours = extension ~= "js" or first_line:match("^// chapter=[1-4]%f[^%w.]")
  if is_ours and vim.bo[event.buf].filetype ~= language then
    vim.bo[event.buf].filetype = language
  end
end

---@type table<string, string>
local keywords = {
  tifae = "val def if else",
  atfae = "val def if else enum case match",
  flang = "let fun if then else case of end data with con type and try catch throw",
}

--- Source has JavaScript's colours.
---@param event { match: string }
local function colour(event)
  if event.match == "source" then
    vim.cmd("runtime! syntax/javascript.vim")
    return
  end
  vim.cmd("syntax keyword Keyword " .. keywords[event.match])
  vim.cmd([[syntax match Type /\<\u\w*/]])
  vim.cmd([[syntax match Number /\<\d\+/]])
  if event.match == "flang" then
    vim.cmd([[syntax keyword Boolean True False]])
    vim.cmd([[syntax region String start=/"/ skip=/\\./ end=/"/ oneline]])
    vim.cmd([[syntax region Comment start=/(\*/ end=/\*)/ contains=Comment]])
  else
    vim.cmd([[syntax keyword Boolean true false]])
    vim.cmd([[syntax match Comment +//.*+]])
    vim.cmd([[syntax region Comment start=+/\*+ end=+\*/+]])
  end
end

--- A line goes in a step after an opening bracket or `=`, and out a step if it starts with a closing bracket.
---@return integer
function _G.tvm_indent()
  local above = vim.fn.prevnonblank(vim.v.lnum - 1)
  local opens = vim.fn.getline(above):match("[%(%[{=]%s*$") or vim.fn.getline(above):match("=>%s*$")
  local closes = vim.fn.getline(vim.v.lnum):match("^%s*[%)%]}]")
  local steps = (opens and 1 or 0) - (closes and 1 or 0)
  return math.max(0, vim.fn.indent(above) + steps * vim.fn.shiftwidth())
end

--- Each is bound only if it is free. The last four are those that Neovim 0.11 binds itself.
---@type { [1]: string, [2]: string, [3]: string }[]
local keys = {
  { "n", "K", "hover" },
  { "n", "gd", "definition" },
  { "n", "grr", "references" },
  { "n", "grn", "rename" },
  { "n", "gra", "code_action" },
  { "i", "<C-S>", "signature_help" },
}

---@type integer?
local client

---@param event { buf: integer, match: string }
local function attach(event)
  local options = vim.bo[event.buf]
  options.commentstring = event.match == "flang" and "(* %s *)" or "// %s"
  options.omnifunc = "v:lua.vim.lsp.omnifunc"
  options.indentexpr = "v:lua.tvm_indent()"
  options.expandtab = true
  options.shiftwidth = event.match == "source" and 4 or 2
  for _, key in ipairs(keys) do
    if vim.fn.maparg(key[2], key[1]) == "" then
      vim.keymap.set(key[1], key[2], function() vim.lsp.buf[key[3]]() end, { buffer = event.buf })
    end
  end
  local config = { name = "tvm", cmd = { "tvm", "lsp" } }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    client = client or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(event.buf, client)
  end
end

local files = { "*.tifae", "*.atfae", "*.flang", "*.source", "*.js" }
local languages = { "tifae", "atfae", "flang", "source" }
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { group = group, pattern = files, callback = detect, nested = true })
vim.api.nvim_create_autocmd("BufWritePost", { group = group, pattern = "*.js", callback = detect, nested = true })
vim.api.nvim_create_autocmd("FileType", { group = group, pattern = languages, callback = attach })
vim.api.nvim_create_autocmd("Syntax", { group = group, pattern = languages, callback = colour })
