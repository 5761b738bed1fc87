// Databases.
import "./postgresql/postgresql";
import "./mysql/mysql";
import "./redis";
import "./mongodb/mongodb";
