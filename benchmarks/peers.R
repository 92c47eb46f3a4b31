# The R side of the benchmarks. Usage: Rscript peers.R book FOLDER | flat|origin|barycentre FILE
suppressMessages({library(actuar); library(data.table)})
setDTthreads(0)
task <- commandArgs(TRUE)[1]
path <- commandArgs(TRUE)[2]

widened <- function(long, id) {
  as.data.frame(dcast(long, as.formula(paste(id, "~ period")), value.var = c("ratio", "exposure")))
}

fit <- function(wide, id, ...) {
  periods <- (ncol(wide) - 1) / 2
  wide[[id]] <- seq_len(nrow(wide))  # cm() is faster on integers
  do.call(cm, list(as.formula(paste("~", id)), quote(wide), ratios = 1 + seq_len(periods),
                   weights = 1 + periods + seq_len(periods), ...))
}

if (task == "book") {  # read, join, and fit Buhlmann-Straub to classes and to risks
  cells <- fread(file.path(path, "exposure.csv"))
  losses <- fread(file.path(path, "claims.csv"), select = c("risk", "year", "amount"))
  losses <- losses[, .(loss = sum(amount)), by = .(risk, year)]
  cells <- losses[cells, on = .(risk, year)][is.na(loss), loss := 0]
  setnames(cells, "year", "period")
  classes <- cells[, .(ratio = sum(loss) / sum(exposure), exposure = sum(exposure)), by = .(class, period)]
  by_class <- predict(fit(widened(classes, "class"), "class"))
  by_risk <- predict(fit(widened(cells[, ratio := loss / exposure], "risk"), "risk"))
} else {  # only the fit is timed, from a wide table that is ready
  wide <- widened(fread(path), "group")
  periods <- (ncol(wide) - 1) / 2
  seconds <- system.time(
    if (task == "flat") predict(fit(wide, "group"))
    else predict(suppressWarnings(fit(wide, "group", regformula = ~time, adj.intercept = task == "barycentre",
                                      regdata = data.frame(time = seq_len(periods)))),
                 newdata = data.frame(time = periods + 1))
  )[["elapsed"]]
  cat(seconds, "\n")
}
