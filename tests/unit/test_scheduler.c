#include "service/scheduler.h"

// clang-format off
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include <cmocka.h>
// clang-format on

static void add(Scheduler *scheduler, int partition, gint64 offset, const char *key)
{
    Message message = {.value = "{}", .size = 2, .topic = "tickets", .partition = partition, .offset = offset};
    message.key = key;
    message.key_size = key ? strlen(key) : 0;
    scheduler_add(scheduler, &message, NULL);
}

static Task *take(Scheduler *scheduler, gint64 offset)
{
    Task *task = scheduler_take(scheduler);
    assert_int_equal(task_message(task)->offset, offset);
    return task;
}

static void the_storable_offset_never_passes_an_unfinished_task(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    assert_int_equal(scheduler_progress(scheduler, 0).storable, -1);
    add(scheduler, 0, 10, "a");
    add(scheduler, 0, 11, "a");
    add(scheduler, 0, 15, "b");
    Task *slow = take(scheduler, 10);
    scheduler_finish(scheduler, take(scheduler, 15));
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 10);
    scheduler_finish(scheduler, slow);
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 11);
    scheduler_finish(scheduler, take(scheduler, 11));
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 16);
}

static void a_busy_key_takes_turns_with_the_others(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    add(scheduler, 0, 1, "busy");
    add(scheduler, 0, 2, "busy");
    add(scheduler, 0, 3, "quiet");
    scheduler_finish(scheduler, take(scheduler, 1));
    scheduler_finish(scheduler, take(scheduler, 3));
    scheduler_finish(scheduler, take(scheduler, 2));
}

static void finished_tasks_make_room_behind_a_long_one(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    add(scheduler, 0, 0, "long");
    for (gint64 offset = 1; offset < WINDOW_TASKS; offset++)
        add(scheduler, 0, offset, "short");
    assert_false(scheduler_has_room(scheduler, 0));
    assert_true(scheduler_has_room(scheduler, 1));
    Task *slow = take(scheduler, 0);
    scheduler_finish(scheduler, take(scheduler, 1));
    assert_true(scheduler_has_room(scheduler, 0));
    scheduler_finish(scheduler, slow);
}

static void a_task_from_before_a_revocation_keeps_its_lane_and_moves_no_offset(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    add(scheduler, 0, 5, "a");
    add(scheduler, 0, 6, "a");
    Task *old = take(scheduler, 5);
    scheduler_revoke(scheduler);
    assert_int_equal(scheduler_workload(scheduler).waiting, 0);

    add(scheduler, 0, 5, "a");
    add(scheduler, 0, 7, "b");
    scheduler_finish(scheduler, take(scheduler, 7));
    scheduler_finish(scheduler, old);
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 5);
    scheduler_finish(scheduler, take(scheduler, 5));
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 8);
}

static void offsets_of_a_log_that_was_made_anew_replace_the_old(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    add(scheduler, 0, 100, "a");
    add(scheduler, 0, 0, "b");
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 0);
}

static void nothing_overtakes_an_abandoned_task(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    add(scheduler, 0, 1, NULL);
    add(scheduler, 0, 2, NULL);
    scheduler_abandon(scheduler, take(scheduler, 1));
    assert_null(scheduler_take(scheduler));
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 1);
}

static void a_postponed_task_holds_up_its_own_lane_alone(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    add(scheduler, 0, 1, "a");
    add(scheduler, 0, 2, "a");
    scheduler_postpone(scheduler, take(scheduler, 1));
    add(scheduler, 0, 3, "b");
    scheduler_finish(scheduler, take(scheduler, 3));
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 1);
    scheduler_resume(scheduler);
    scheduler_finish(scheduler, take(scheduler, 1));
    scheduler_finish(scheduler, take(scheduler, 2));
}

static void a_task_whose_partition_was_lost_is_not_postponed_but_dropped(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    add(scheduler, 0, 1, "a");
    Task *task = take(scheduler, 1);
    scheduler_revoke(scheduler);
    scheduler_postpone(scheduler, task);
    assert_int_equal(scheduler_workload(scheduler).waiting, 0);
}

static void suspects_run_together_until_one_must_be_the_only_one(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    Task *tasks[4];
    for (int i = 0; i < 4; i++) {
        add(scheduler, i, 0, NULL);
        tasks[i] = take(scheduler, 0);
    }
    assert_true(scheduler_isolate(scheduler, tasks[0], ISOLATION_SUSPECT));
    assert_true(scheduler_isolate(scheduler, tasks[1], ISOLATION_SUSPECT));
    assert_false(scheduler_isolate(scheduler, tasks[2], ISOLATION_SOLE_SUSPECT));
    scheduler_finish(scheduler, tasks[0]);
    scheduler_finish(scheduler, tasks[1]);
    assert_true(scheduler_isolate(scheduler, tasks[2], ISOLATION_SOLE_SUSPECT));
    assert_false(scheduler_isolate(scheduler, tasks[3], ISOLATION_SUSPECT));
    scheduler_finish(scheduler, tasks[2]);
    scheduler_finish(scheduler, tasks[3]);
}

static void blocked_tasks_wait_for_their_own_transaction_and_then_take_turns_with_new_ones(G_GNUC_UNUSED void **state)
{
    g_autoptr(Scheduler) scheduler = scheduler_new();
    g_autoptr(Arena) arena = arena_new();
    const char *const keys[] = {"a", "b", "c", "d", "e", "f"};
    for (int i = 0; i < 4; i++) {
        add(scheduler, 0, i, keys[i]);
        scheduler_block(scheduler, take(scheduler, i), i < 3 ? "feed" : "other", 0);
    }
    scheduler_resume(scheduler);
    assert_int_equal(scheduler_list_awaited(scheduler, arena).count, 2);
    scheduler_unblock(scheduler, "feed");
    add(scheduler, 0, 4, keys[4]);
    add(scheduler, 0, 5, keys[5]);
    for (const gint64 *offset = (const gint64[]){0, 4, 1, 5, 2, -1}; *offset >= 0; offset++)
        scheduler_finish(scheduler, take(scheduler, *offset));
    assert_int_equal(scheduler_progress(scheduler, 0).storable, 3);
    scheduler_revoke(scheduler);
    assert_int_equal(scheduler_list_awaited(scheduler, arena).count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_storable_offset_never_passes_an_unfinished_task),
        cmocka_unit_test(a_busy_key_takes_turns_with_the_others),
        cmocka_unit_test(finished_tasks_make_room_behind_a_long_one),
        cmocka_unit_test(a_task_from_before_a_revocation_keeps_its_lane_and_moves_no_offset),
        cmocka_unit_test(offsets_of_a_log_that_was_made_anew_replace_the_old),
        cmocka_unit_test(nothing_overtakes_an_abandoned_task),
        cmocka_unit_test(a_postponed_task_holds_up_its_own_lane_alone),
        cmocka_unit_test(a_task_whose_partition_was_lost_is_not_postponed_but_dropped),
        cmocka_unit_test(blocked_tasks_wait_for_their_own_transaction_and_then_take_turns_with_new_ones),
        cmocka_unit_test(suspects_run_together_until_one_must_be_the_only_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
