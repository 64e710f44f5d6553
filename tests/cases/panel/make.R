# Writes a small simulated study, and R's statistics for it. Run from this folder.
set.seed(1997)
options(digits = 10)
truth <- c(w = 0.9, x = 0.65, y = 0.4, z = 0.15)
people <- sprintf("p%02d", 1:14)
panel <- rep(c("A", "B", "C"), c(5, 5, 4))
shift <- outer(panel == "A", c(0, 1.5, 0, 0))
pto1 <- round(1000 / plogis(t(replicate(14, qlogis(truth) + rnorm(4, 0, 0.3))) + shift))
vas <- round(20 + 60000 / pto1 + rnorm(56, 0, 5))
long <- function(m, task) {
  data.frame(respondent = people, state = rep(names(truth), each = 14), task, value = c(m), panel)
}
write.csv(rbind(long(pto1, "pto1"), long(vas, "vas")), "ratings.csv", row.names = FALSE, quote = FALSE)

pto <- 1 - 1000 / pto1
steps <- c("full-health" = 0, colMeans(pto), dead = 1)
gaps <- function() t(replicate(14, c(1, 2, 3, 4) + rbinom(4, 1, 0.4)))
rounds <- list(gaps(), gaps())
core <- paste0("c", 1:4)
placements <- do.call(rbind, lapply(1:2, function(round) {
  gap <- c(rounds[[round]])
  data.frame(respondent = people, state = rep(core, each = 14),
             milder = names(steps)[gap], worse = names(steps)[gap + 1], round)
}))
write.csv(placements, "placements.csv", row.names = FALSE, quote = FALSE)
placed <- lapply(rounds, function(gap) matrix((steps[gap] + steps[gap + 1]) / 2, 14))

paired <- function(a, b) sapply(1:4, function(i) {
  test <- t.test(a[, i], b[, i], paired = TRUE)
  c(test$statistic, test$p.value)
})
means <- rowsum(pto, panel) / c(table(panel))
joint <- manova(pto ~ panel)
expected <- list(
  weights = c(colMeans(placed[[1]]), colMeans(pto)),
  pto_vas = paired(pto, 1 - vas / 100),
  anova = sapply(1:4, function(i) unlist(anova(lm(pto[, i] ~ panel))[1, 4:5])),
  spearman = cor(t(means), method = "spearman"),
  manova = c(summary(joint, test = "Wilks")$stats[1, c(2, 3, 6)],
             summary(joint, test = "Hotelling-Lawley")$stats[1, 2]),
  individual_rest = sapply(1:14, function(i) cor(placed[[1]][i, ], colMeans(placed[[1]][-i, ]))),
  retest = paired(placed[[2]], placed[[1]]),
  retest_spearman = diag(cor(placed[[1]], placed[[2]], method = "spearman")),
  retest_pearson = cor(c(placed[[1]]), c(placed[[2]]))
)
write.csv(data.frame(figure = rep(names(expected), lengths(expected)), value = unlist(expected)),
          "expected.csv", row.names = FALSE, quote = FALSE)
