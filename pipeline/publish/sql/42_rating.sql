-- Step 3: what the catalog allows at the duty's speed, and the load to set against it.
-- Between two tabulated speeds: the maker's rule, else the lower figure. Outside the table: nothing,
-- unless the profile records that the catalog allows it.

-- Unlike least(), this is unknown when either figure is.
CREATE MACRO sizing.lower_of(a, b) AS CASE WHEN a <= b THEN a WHEN b < a THEN b END;

CREATE MACRO sizing.torque_from(power_kw, rpm) AS power_kw * 30000 / pi() / rpm;

CREATE MACRO sizing.rating(arguments) AS TABLE
WITH bracketed AS (
    SELECT
        * EXCLUDE (slower, faster),
        CASE WHEN slower.rpm IS NULL AND rated_below_table = 1 THEN faster ELSE slower END AS lo,
        CASE WHEN faster.rpm IS NULL AND rating_rpm <= constant_power_up_to_rpm
            THEN slower ELSE faster END AS hi,
        coalesce(given_service_factor, CASE WHEN factored THEN service.value ELSE 1 END)
            AS service_factor
    FROM sizing.loading(arguments)
), rated AS (
    SELECT
        *,
        CASE
            WHEN top_rated_rpm IS NULL THEN rated_torque_nm
            WHEN rating_rpm > hi.rpm THEN hi.torque * hi.rpm / rating_rpm
            -- The maker's rule starts from the nearer speed, and never exceeds the slower one's.
            WHEN speed_exponent IS NOT NULL AND lo.torque > hi.torque
                AND rating_rpm > coalesce(avg_input_rpm, 0)
            THEN least(lo.torque, CASE WHEN rating_rpm - lo.rpm < hi.rpm - rating_rpm
                THEN lo.torque * pow(lo.rpm / rating_rpm, speed_exponent)
                ELSE hi.torque * pow(hi.rpm / rating_rpm, speed_exponent) END)
            ELSE sizing.lower_of(lo.torque, hi.torque)
        END AS allowed_torque_nm,
        sizing.lower_of(lo.power, hi.power) AS allowed_power_kw,
        sizing.lower_of(lo.efficiency, hi.efficiency) AS efficiency,
        coalesce(sizing.lower_of(lo.radial, hi.radial), radial_load_n) AS allowed_radial_n,
        coalesce(sizing.lower_of(lo.thrust, hi.thrust), thrust_load_n) AS allowed_thrust_n,
        -- A power gives the most torque at the higher efficiency; with none printed, at no loss.
        coalesce(
            sizing.torque_from(input_kw, n1_rpm / actual_ratio)
                * coalesce(-sizing.lower_of(-lo.efficiency, -hi.efficiency), 1),
            1
        ) AS torque_scale,
        CASE WHEN top_rated_rpm IS NOT NULL AND lo.rpm + hi.rpm IS NULL THEN
            CASE WHEN rating_rpm >= forced_cooling_rpm OR hi.rpm IS NULL AND forced_cooling_rpm > 0
                THEN 'needs forced cooling at this speed, and is not rated there'
                ELSE 'not rated at this speed' END
        END AS unrated,
        -- The factors in use, to carry their warnings and errors along with those of the tables.
        [
            CASE WHEN factored AND given_service_factor IS NULL THEN service END,
            coupled, shaft_shocked, bearing_shocked
        ] AS used_factors
    FROM bracketed
)
SELECT
    * EXCLUDE (lo, hi, used_factors, sheet_warned, sheet_withheld, service),
    service_factor * mean_torque * torque_scale AS design_torque_nm,
    greatest(top_torque * torque_scale, given_peak_nm) AS top_torque_nm,
    string_split(concat_ws(', ', sheet_warned, lo.warned, hi.warned), ', ')
        || [f.quantity FOR f IN used_factors IF f.status = 'warning'] AS warned,
    string_split(concat_ws(', ', sheet_withheld, lo.withheld, hi.withheld), ', ')
        || [f.quantity FOR f IN used_factors IF f.status = 'withheld'] AS withheld
FROM rated;
