// Importing a statistic or a rule registers it. The app's menu has them in this order.
import "./kinds/findings";
import "./kinds/properties";
import "./kinds/hierarchy";
import "./kinds/conversations";
import "./kinds/top";
import "./kinds/packet-lengths";
import "./kinds/expert";
import "./response-times";
import "./kinds/dns";
import "./kinds/http";
import "./kinds/echoes";
import "./kinds/io";
import "./kinds/flow";
import "./kinds/tcp-graphs";
import "./kinds/waterfall";
import "./findings/rules/addresses";
import "./findings/rules/capture-flaws";
import "./findings/rules/connections";
import "./findings/rules/credentials";
import "./findings/rules/dns";
import "./findings/rules/http";
import "./findings/rules/icmp";
import "./findings/rules/links";
import "./findings/rules/routing";
import "./findings/rules/tls";
import "./findings/rules/transfers";

export { allStatistics, findStatistic, StatisticError } from "./registry";
