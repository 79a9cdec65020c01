-- Drives `tvm lsp` from a headless Neovim, through the set-up beside this file. `.ci/editors` runs it.

local function open(name, lines)
  local path = vim.fn.tempname() .. name
  vim.fn.writefile(lines, path)
  vim.cmd("edit " .. vim.fn.fnameescape(path))
end

local function await(count)
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == count end), "expected " .. count .. " diagnostics")
  return vim.diagnostic.get(0)[1]
end

local function ask(method, line, character, more)
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = line, character = character } }
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, vim.tbl_extend("keep", params, more or {}), 20000))
  return answer.result
end

local function colour_at(line, column)
  return vim.fn.synIDattr(vim.fn.synIDtrans(vim.fn.synID(line, column, 1)), "name")
end

local function test()
  open(" é.tifae", { "/* 한 */ val id = x => x; id(1) + true" })
  local line = vim.api.nvim_get_current_line()
  assert(await(1).col == line:find("true") - 1)
  vim.api.nvim_buf_set_text(0, 0, #line - #"true", 0, #line, { "2" })
  await(0)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "val id = x => x;", "id(1)" })
  assert(ask("hover", 0, 4).contents.value:find("id: [T1] { T1 => T1 }", 1, true))
  vim.lsp.util.apply_workspace_edit(ask("rename", 1, 0, { newName = "same" }), "utf-16")
  assert(vim.deep_equal(vim.api.nvim_buf_get_lines(0, 0, -1, true), { "val same = x => x;", "same(1)" }))

  open(".js", { "// chapter=2", "lenght(null);" })
  assert(vim.bo.filetype == "source" and await(1).message:find("did you mean `length`"))
  open(".js", { "var plain = 1;" })
  assert(vim.bo.filetype == "javascript")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "// chapter=2", "return 1;" })
  vim.cmd("silent write")
  assert(vim.bo.filetype == "source" and colour_at(2, 1) == "Statement" and await(1))

  open(".flang", { '(* a (* b *) c *) let s = "let";' })
  assert(colour_at(1, 14) == "Comment" and colour_at(1, 19) == "Statement" and colour_at(1, 28) == "Constant")
  open(".atfae", { "enum E {" })
  vim.cmd("normal ocase A()\r}")
  assert(vim.deep_equal(vim.api.nvim_buf_get_lines(0, 1, -1, true), { "  case A()", "}" }))
  assert(colour_at(1, 6) == "Type" and vim.fn.maparg("grn", "n") ~= "" and vim.bo.omnifunc ~= "")
end

local has_passed, failure = pcall(test)
io.stderr:write(has_passed and "Neovim: ok\n" or tostring(failure) .. "\n")
vim.cmd(has_passed and "qall!" or "cquit!")
