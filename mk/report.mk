# report and plot: findings, tables, charts and the HTML page.
