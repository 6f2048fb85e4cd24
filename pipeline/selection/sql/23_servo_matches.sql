CREATE VIEW servo_matches AS
SELECT
    f.motor_maker, f.motor_series, f.motor_model, f.motor_kw, f.motor_rpm,
    r.reducer_id, r.catalog_id, r.maker, r.series, r.size, r.ratio,
    f.code AS adapter_code, f.check_peak_torque, r.peak_torque_nm, r.max_input_rpm,
    f.status, r.warned
FROM motor_fits AS f JOIN reducers AS r ON r.reducer_id = f.reducer_id
WHERE f.status <> 'withheld'
ORDER BY f.motor_maker, f.motor_model, r.catalog_id, r.series, r.ratio, r.peak_torque_nm, f.code;

COMMENT ON VIEW servo_matches IS
    'For each servo motor, the reducers that take it and the adapter code to order.';
