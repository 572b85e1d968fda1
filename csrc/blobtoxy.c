// The original's virtual table and SQL functions, and ours beside them: a thin door to samples/.
#include "base/visibility.h"

#include "blobtoxy.h"

#include "connection/connection.h"
#include "samples/functions.h"
#include "samples/path.h"
#include "samples/statistics.h"

#define PURE (SQLITE_INNOCUOUS | SQLITE_DETERMINISTIC)

static const sql_function functions[] = {
    {"svg_path_from_blob", -1, PURE, path_from_blob, NULL, PATH_SVG},
    {"tk_path_from_blob", -1, PURE, path_from_blob, NULL, PATH_TK},
    {"tk3d_path_from_blob", -1, PURE, path_from_blob, NULL, PATH_TK3D},
    {"blt_vec_x", -1, PURE, path_from_blob, NULL, PATH_BLT_X},
    {"blt_vec_y", -1, PURE, path_from_blob, NULL, PATH_BLT_Y},
    {"svg_path", -1, SQLITE_INNOCUOUS, path_step, path_finish, PATH_SVG},
    {"tk_path", -1, SQLITE_INNOCUOUS, path_step, path_finish, PATH_TK},
    {"tk3d_path", -1, SQLITE_INNOCUOUS, path_step, path_finish, PATH_TK3D},
    {"blt_vec", -1, SQLITE_INNOCUOUS, path_step, path_finish, PATH_BLT_Y},
    {"subblob", -1, PURE, subblob, NULL, 0},
    {"rownumber", 1, SQLITE_INNOCUOUS, rownumber, NULL, 0},
    {"samples_count", 2, PURE, samples_statistic, NULL, STATISTIC_COUNT},
    {"samples_min", 2, PURE, samples_statistic, NULL, STATISTIC_MIN},
    {"samples_max", 2, PURE, samples_statistic, NULL, STATISTIC_MAX},
    {"samples_sum", 2, PURE, samples_statistic, NULL, STATISTIC_SUM},
    {"samples_avg", 2, PURE, samples_statistic, NULL, STATISTIC_AVG},
    {"samples_pack", 2, SQLITE_INNOCUOUS, samples_pack_step, samples_pack_finish, 0}};

int blobtoxy_init(sqlite3 *db) {
  if (!sqlite_is_available() || !db) return SQLITE_MISUSE;
  connection *c;
  sqlite3_mutex_enter(sqlite3_db_mutex(db));
  int result = connection_open(db, &c);
  if (result == SQLITE_OK && !c->has_blobtoxy) {
    result = module_register_functions(db, functions, COUNT_OF(functions));
    if (result == SQLITE_OK) result = sqlite3_create_module(db, "blobtoxy", &xy_module, c);
    if (result == SQLITE_OK) result = sqlite3_create_module(db, "samples", &samples_module, NULL);
    c->has_blobtoxy = result == SQLITE_OK;
  }
  sqlite3_mutex_leave(sqlite3_db_mutex(db));
  return result;
}
