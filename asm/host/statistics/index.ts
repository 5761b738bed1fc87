// Importing a statistic or a rule registers it. The app's menu has them in this order.
import "./kinds/packet-lengths";
import "./response-times";

export { allStatistics, findStatistic, StatisticError } from "./registry";
