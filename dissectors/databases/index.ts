// Databases.
import "./postgresql";
