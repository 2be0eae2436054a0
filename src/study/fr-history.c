#include "study/fr-history.h"

#include "base/fr-arena.h"

#include <math.h>

static void
column_free (gpointer data)
{
  FrColumn *column = data;
  g_array_unref (column->values);
  g_free (column);
}

FrHistory *
fr_history_new (void)
{
  FrHistory *self = g_new0 (FrHistory, 1);
  self->columns = g_ptr_array_new_with_free_func (column_free);
  self->by_name = g_hash_table_new (g_str_hash, g_str_equal);
  return self;
}

void
fr_history_free (FrHistory *self)
{
  g_hash_table_unref (self->by_name);
  g_ptr_array_unref (self->columns);
  g_free (self);
}

static void
resize (FrColumn *column, int n_rows)
{
  while ((int) column->values->len < n_rows)
    fr_array_add (column->values, double, NAN);
  g_array_set_size (column->values, (guint) n_rows);
}

void
fr_history_append (FrHistory *self, const GArray *quantities)
{
  self->n_rows++;
  for (guint c = 0; c < self->columns->len; c++)
    resize (self->columns->pdata[c], self->n_rows);
  for (guint i = 0; i < quantities->len; i++)
    {
      const FrQuantity *quantity = &g_array_index (quantities, FrQuantity, i);
      FrColumn *column = g_hash_table_lookup (self->by_name, quantity->name);
      if (column == NULL)
        {
          column = g_new (FrColumn, 1);
          *column = (FrColumn){ quantity->name, quantity->type, fr_array_new (double) };
          resize (column, self->n_rows);
          g_ptr_array_add (self->columns, column);
          g_hash_table_insert (self->by_name, (gpointer) column->name, column);
        }
      g_array_index (column->values, double, self->n_rows - 1) = quantity->value;
    }
}

void
fr_history_truncate (FrHistory *self, int n_rows)
{
  self->n_rows = MIN (self->n_rows, n_rows);
  if (self->n_rows == 0)
    {
      g_hash_table_remove_all (self->by_name);
      g_ptr_array_set_size (self->columns, 0);
    }
  for (guint c = 0; c < self->columns->len; c++)
    resize (self->columns->pdata[c], self->n_rows);
}

const FrColumn *
fr_history_find (const FrHistory *self, const char *name)
{
  return g_hash_table_lookup (self->by_name, name);
}
