CREATE VIEW servo_matches AS
SELECT
    f.motor_maker, f.motor_series, f.motor_model, f.motor_kw, f.motor_rpm,
    r.reducer_id, r.catalog_id, r.maker, r.series, r.size, r.ratio,
    f.code AS adapter_code, f.check_peak_torque, r.peak_torque_nm, r.max_input_rpm,
    f.status, r.warned, f.motor_name, f.motor_key,
    replace(p.order_code, '<adapter>', coalesce(f.code, '<adapter>')) AS order_code
FROM sizing.fits AS f
JOIN reducers AS r ON r.reducer_id = f.reducer_id
JOIN sizing.products AS p ON p.reducer_id = f.reducer_id AND p.form IS NULL
ORDER BY f.motor_maker, f.motor_model, r.catalog_id, r.series, r.ratio, r.peak_torque_nm, f.code;

COMMENT ON VIEW servo_matches IS
    'For each servo motor, the reducers that take it and the adapter code to order.';
