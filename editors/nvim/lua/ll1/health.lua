local M = {}

function M.check()
  vim.health.start("ll1")
  if vim.fn.has("nvim-0.10") == 1 then
    vim.health.ok("Neovim is 0.10 or later")
  else
    vim.health.error("Neovim 0.10 or later is needed")
    return
  end

  local binary = require("ll1").binary()
  if vim.fn.executable(binary) == 0 then
    vim.health.error(("`%s` is not on PATH"):format(binary), {
      "In a clone of the ll1 repository, run `cargo install --locked --path server`",
      'Or name the binary: require("ll1").setup({ cmd = { "/path/to/ll1", "lsp" } })',
    })
    return
  end
  local version = vim.system({ binary, "--version" }, { text = true }):wait(5000)
  if version.code == 0 then
    vim.health.ok(("%s at %s"):format(vim.trim(version.stdout or ""), vim.fn.exepath(binary)))
  else
    vim.health.error(("`%s --version` failed: %s"):format(binary, version.stderr))
  end

  if #vim.lsp.get_clients({ name = "ll1" }) > 0 then
    vim.health.ok("The server is running")
  else
    vim.health.info("The server starts when a .ll1 file is opened")
  end
end

return M
