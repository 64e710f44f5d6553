# Simulates iterative PHE bids and fits them with survival::survreg. Run in this folder.
library(survival)
set.seed(1)
truth <- c(s4 = 0.11, s5 = 0.17, s6 = 0.25, s7 = 0.35, s8 = 0.47, s9 = 0.6)
bids <- c(1500, 2000, 3000, 5000, 10000)
rows <- bounds <- NULL
for (person in 1:60) for (state in sample(names(truth), 2)) {
  own <- rnorm(1, qlogis(truth[[state]]), 1.2)
  deaths <- if (person %% 3 == 0) 500 else 1000
  left <- bids
  low <- high <- NA
  while (length(left)) {
    cases <- left[ceiling(length(left) / 2)]
    threshold <- qlogis(deaths / cases)
    if (own > threshold) { low <- threshold; left <- left[left < cases] }
    else { high <- threshold; left <- left[left > cases] }
    chosen <- if (own > threshold) "cases" else "deaths"
    rows <- rbind(rows, data.frame(respondent = paste0("p", person), state, cases, chosen, deaths))
    if (person %% 5 == 0) break  # some give a single bid
  }
  bounds <- rbind(bounds, data.frame(state, low, high))
}
fit <- survreg(Surv(low, high, type = "interval2") ~ 0 + state, bounds, dist = "gaussian")
write.csv(rows, "phe.csv", row.names = FALSE, quote = FALSE)
expected <- data.frame(state = names(truth), logit = coef(fit), sigma = fit$scale)
write.csv(expected, "expected.csv", row.names = FALSE, quote = FALSE)
